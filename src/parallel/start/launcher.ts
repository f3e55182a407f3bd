import { readlinkSync } from 'node:fs';
import { InputError } from '../../support/errors.js';

/** Where srun or mpirun has put this process. */
export interface Place {
  rank: number;
  size: number;
  /** The same on all ranks, and unlike that of other launches as far as the launcher tells them apart. */
  launch: string;
  /** Whether all ranks are known to share a host. */
  oneHost: boolean;
}

type Environment = Record<string, string | undefined>;

/** Slurm numbers the steps that are not srun's tasks (batch, extern, interactive) from here up. */
const FIRST_SPECIAL_STEP = 0xfffffff0;

function readsTerminal(pid: string | undefined): boolean {
  try {
    return readlinkSync(`/proc/${pid}/fd/0`).startsWith('/dev/pts/');
  } catch {
    return true;
  }
}

/**
 * Whether Slurm's task is an interactive shell, of `salloc` or of `srun --pty`, in which this command was typed. The
 * tasks of an `srun` that is typed there inherit SLURM_PTY_PORT, but not the terminal.
 */
function isInSlurmShell(env: Environment): boolean {
  if (Number(env.SLURM_STEP_ID) >= FIRST_SPECIAL_STEP) return true;
  const isTheTask = [process.pid, ...(env.CUTSLAB_RESTARTED ? [process.ppid] : [])].includes(
    Number(env.SLURM_TASK_PID),
  );
  return Boolean(env.SLURM_PTY_PORT) && !isTheTask && readsTerminal(env.SLURM_TASK_PID);
}

/** The processors that Slurm has set aside for this process and those that it starts. A launcher gives one by default. */
export function allottedProcessors(env: Environment): number {
  const isTask = launcherPlace(env) !== undefined;
  const allotted = Number(isTask ? env.SLURM_CPUS_PER_TASK : env.SLURM_CPUS_ON_NODE);
  return allotted >= 1 ? allotted : isTask ? 1 : Infinity;
}

/** This process's place, or nothing if no launcher has started it. */
export function launcherPlace(env: Environment): Place | undefined {
  const place = (rankName: string, sizeName: string, oneHost: boolean, ...launch: (string | undefined)[]): Place => {
    const [rank, size] = [rankName, sizeName].map((name) => (/^\d+$/.test(env[name] ?? '') ? Number(env[name]) : NaN));
    if (!(rank < size))
      throw new InputError(
        `The launcher's ${rankName}=${env[rankName] ?? ''} and ${sizeName}=${env[sizeName] ?? ''} are not a rank and a number of ranks.`,
      );
    const parts = [env.SLURM_JOB_ID ?? env.PBS_JOBID, env.SLURM_RESTART_COUNT, ...launch];
    return { rank, size, oneHost, launch: parts.filter(Boolean).join('-') };
  };

  // mpirun comes first: inside an allocation, its ranks inherit the Slurm variables of the daemon that started them.
  if (env.OMPI_COMM_WORLD_RANK !== undefined) {
    const oneHost = env.OMPI_COMM_WORLD_LOCAL_SIZE === env.OMPI_COMM_WORLD_SIZE;
    return place('OMPI_COMM_WORLD_RANK', 'OMPI_COMM_WORLD_SIZE', oneHost, env.PMIX_NAMESPACE);
  }
  // Slurm gives its shell the variables of a rank too. Those of MPICH's mpirun come with one of its own.
  if (isInSlurmShell(env) && env.MPI_LOCALNRANKS === undefined) return undefined;
  if (env.PMI_RANK !== undefined && env.PMI_SIZE !== undefined) {
    const oneHost = env.MPI_LOCALNRANKS === env.PMI_SIZE || env.SLURM_STEP_NUM_NODES === '1';
    return place('PMI_RANK', 'PMI_SIZE', oneHost, env.PMI_JOBID);
  }
  // A batch script has SLURM_PROCID and SLURM_NTASKS too, but no step.
  if (env.SLURM_STEP_NUM_TASKS !== undefined && Number(env.SLURM_STEP_ID) >= 0)
    return place('SLURM_PROCID', 'SLURM_STEP_NUM_TASKS', env.SLURM_STEP_NUM_NODES === '1', env.SLURM_STEP_ID);
  // PMIx itself puts only the rank in the environment. Without a size, each process would run the whole job alone.
  if (env.PMIX_RANK !== undefined) {
    return place('PMIX_RANK', env.PMIX_SIZE === undefined ? 'PMI_SIZE' : 'PMIX_SIZE', false, env.PMIX_NAMESPACE);
  }
  return undefined;
}
