import { pairsOf } from '../../src/bodies/contact/pairs.js';
import { Scene } from '../../src/bodies/contact/scene.js';
import { Contacts } from '../../src/bodies/contact/search.js';
import { setDown } from '../../src/bodies/contact/setting-down.js';
import { Paths } from '../../src/bodies/paths.js';
import { FreeBody } from '../../src/geometry/motion/free.js';
import { dot, inverted } from '../../src/numerics/dense.js';
import { SolitaryCommunicator } from '../../src/parallel/solitary.js';
import { createProblem } from '../../src/simulation/problem.js';
import { timeBasisOf } from '../../src/slab/time-basis.js';
import { caseOf } from '../simulation/solve.js';

/** Moves a case's free bodies with no fluid, and so with no mesh. Gives their poses after each step. */
export async function moveDry(data) {
  const { problem } = await createProblem(new SolitaryCommunicator(), caseOf(data));
  const bodies = problem.bodies.filter((body) => body instanceof FreeBody);
  const pairs = pairsOf(problem);
  const { gravity } = problem.physics.medium;
  const { end, steps } = data.time;
  setDown(problem, bodies, pairs);
  const history = [];
  let forces;
  for (let step = 0; step < steps; step++) {
    const paths = new Paths(bodies, timeBasisOf(problem), (step * end) / steps, ((step + 1) * end) / steps);
    const contacts = new Contacts(problem, pairs, paths, new Scene(problem, paths.start), [], forces);
    let speeds = paths.dynamics.flatMap((own) => own.extrapolate([0, 0, 0, 0, 0, 0]));
    const compliance = paths.joined(paths.each(speeds, (own, mine) => inverted(own.stiffness(mine, gravity))));
    speeds = contacts.avoid(speeds, compliance);
    for (let round = 0; round < 4 || (round < 20 && !contacts.confirm(speeds)); round++) {
      const imbalance = paths.each(speeds, (own, mine) => own.imbalance(mine, gravity)).flat();
      const unforced = speeds.map((speed, i) => speed - dot(compliance[i], imbalance));
      speeds = contacts.constrain(unforced, compliance);
    }
    const jam = contacts.findCrushed(speeds);
    if (jam) throw new Error(jam);
    paths.place(speeds);
    forces = contacts.bearing;
    const poses = bodies.map((body) => ({
      ...body.poseAt(paths.end),
      place: body.centroidOf(body.poseAt(paths.end))[0],
    }));
    history.push(poses);
  }
  problem.arena.release();
  return history;
}
