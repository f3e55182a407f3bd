// The sparse product of the paper's 3D heat matrix, here and in SciPy.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileCase } from '../../src/case/compile.js';
import { readCaseFile } from '../../src/case/load.js';
import { addProduct } from '../../src/kernels/sparse.js';
import { SolitaryCommunicator } from '../../src/parallel/solitary.js';
import { createProblem } from '../../src/simulation/problem.js';
import { Run } from '../../src/simulation/run.js';
import { projectPath } from '../lib/cutslab.js';
import { brief, type Figure, inScratch, python, quickest } from './runs.js';

const REPEATS = 50;
const SCIPY = `
import sys, timeit, numpy, scipy.sparse
read = lambda name, kind: numpy.fromfile(sys.argv[1] + '/' + name, kind)
matrix = scipy.sparse.csr_matrix((read('values', 'f8'), read('column', 'i4'), read('rowStart', 'i4')))
x = numpy.ones(matrix.shape[1])
print(min(timeit.repeat(lambda: matrix @ x, number=1, repeat=${REPEATS})))`;

export async function product(): Promise<Figure[]> {
  const theCase = compileCase(
    readCaseFile(projectPath('jobs/paper-heat-3d.yaml'), ['mesh.cells=[28, 28, 28]', 'time=null']),
  );
  const run = new Run(theCase, (await createProblem(new SolitaryCommunicator(), theCase)).problem);
  await run.solve();
  const {
    system,
    discretization: { arena },
  } = run.simulation!.solution.epoch;
  const [matrix] = system.operator.jacobians[0].value.blocks;
  const [x, y] = [arena.float64(matrix.pattern.rows).fill(1), arena.float64(matrix.pattern.rows)];
  const { seconds } = await quickest(REPEATS, async () => {
    const start = performance.now();
    addProduct(y, matrix, x);
    return { seconds: (performance.now() - start) / 1000 };
  });
  const theirs = await inScratch(async (folder) => {
    const { rowStart, column } = matrix.pattern;
    for (const [name, array] of Object.entries({ rowStart, column, values: matrix.values }))
      writeFileSync(join(folder, name), array.slice());
    return Number((await python('-c', SCIPY, folder)).stdout);
  });
  const detail = `${matrix.values.length} entries: ${brief(1000 * seconds)} against ${brief(1000 * theirs)} ms`;
  return [{ name: 'sparse product', value: seconds / theirs, unit: '× SciPy', must: 1, aim: 0.5, detail }];
}
