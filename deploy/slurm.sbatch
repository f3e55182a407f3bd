#!/usr/bin/env bash
# Solves a case under Slurm, in as many time slots as it takes.
#
#     sbatch deploy/slurm.sbatch CASE [DIR] [OPTION]...    starts a run, with options of `cutslab run`
#     sbatch deploy/slurm.sbatch DIR [OPTION]...           goes on with one, with options of `cutslab resume`
#
# CUTSLAB_OPTIONS holds options for every slot, such as "--network ib0".
#
#SBATCH --job-name=cutslab
#SBATCH --ntasks=4
#SBATCH --cpus-per-task=1
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

input=${1:?Give a case file, or the folder of a run}
shift
if [[ -d $input ]]; then
  out=$input
  task=(resume "$out" "$@")
else
  name=$(basename "$input")
  out=out/${name%.*}
  if (($# > 0)) && [[ $1 != -* ]]; then
    out=$1
    shift
  fi
  previous=
  for word in "$@"; do
    [[ $previous != --out ]] || out=$word
    [[ $word != --out=* ]] || out=${word#--out=}
    previous=$word
  done
  task=(run "$input" --out "$out" "$@")
  # A job can be requeued before it has opened its folder, which may then still hold the run that it is to replace.
  if ((${SLURM_RESTART_COUNT:-0} > 0)) && grep -Fqs "\"job\":\"$SLURM_JOB_ID\"" "$out/log.jsonl"; then
    task=(resume "$out")
  fi
fi

# The run stops when a further step and a checkpoint might not fit in nine tenths of the slot, or in all but ten minutes.
limit=()
if [[ $(squeue --noheader --jobs "$SLURM_JOB_ID" --format %L) =~ ^((([0-9]+)-)?([0-9]+):)?([0-9]+):([0-9]+)$ ]]; then
  read -r days hours minutes seconds <<<"0${BASH_REMATCH[3]} 0${BASH_REMATCH[4]} ${BASH_REMATCH[*]:5}"
  left=$((((10#$days * 24 + 10#$hours) * 60 + 10#$minutes) * 60 + 10#$seconds))
  limit=(--walltime $((left > 6000 ? left - 600 : left * 9 / 10 + 1)))
fi

read -ra options <<<"${CUTSLAB_OPTIONS:-}"
# The ranks end each other when one dies, and say which it was. Slurm 22.05 does not hand --cpus-per-task on to srun.
srun --kill-on-bad-exit=0 --cpus-per-task "${SLURM_CPUS_PER_TASK:-1}" \
  cutslab "${task[@]:0:2}" "${limit[@]}" "${task[@]:2}" "${options[@]}" || exit $(($? == 2 ? 2 : 1))

if grep -Eq '"Stopped by (SIGUSR1|the wall time)' "$out/summary.json"; then
  scontrol requeue "$SLURM_JOB_ID"
fi
