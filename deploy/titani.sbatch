#!/usr/bin/env bash
# slurm.sbatch on one whole node of Titani: 24 cores and 256 GB. It takes the same arguments.
# Submit it from the folder that holds deploy/, or set CUTSLAB_DEPLOY to the path of deploy/.
#
#SBATCH --job-name=cutslab
#SBATCH --nodes=1
#SBATCH --ntasks=24
#SBATCH --cpus-per-task=1
# Zero stands for all of the node's memory.
#SBATCH --mem=0
#SBATCH --time=24:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

# Slurm runs a copy of this file, so it cannot tell where the original lies.
exec bash "${CUTSLAB_DEPLOY:-deploy}/slurm.sbatch" "$@"
