import { compileCase } from '../../src/case/compile.js';
import { runLocally } from '../../src/parallel/local.js';
import { createProblem } from '../../src/simulation/problem.js';
import { Run } from '../../src/simulation/run.js';

export const caseOf = (data, folder = '.') => compileCase({ path: 'case.yaml', folder, data });

/**
 * Solves a case on some ranks in this process. `inspect` sees each rank's last solution. A flow is solved to its full
 * tolerance, unless the case asks for a user's default by `method: { tolerance: undefined }`.
 */
export async function solve(data, ranks = 1, inspect = (solution) => solution.time) {
  const theCase = caseOf(data);
  if (!('tolerance' in (data.method ?? {}))) theCase.method.harmlessError = undefined;
  const results = await runLocally(ranks, async (comm) => {
    const { problem } = await createProblem(comm, theCase);
    const run = new Run(theCase, problem);
    const history = [];
    await run.solve({
      slab: (row) => void history.push(Object.fromEntries(row.map((value, i) => [run.monitors.columns[i], value]))),
    });
    const { solution, counts } = run.simulation;
    const errors = await run.errors?.finish(solution);
    const inspected = await inspect(solution);
    problem.arena.release();
    return {
      history,
      last: history.at(-1),
      errors,
      ...counts,
      meanIterations: counts.iterations / counts.solves,
      seconds: problem.clock.seconds,
      inspected,
    };
  });
  return { ...results[0], inspected: results.map(({ inspected }) => inspected) };
}
