import { pairsOf } from '../../src/bodies/contact/pairs.js';
import { Scene } from '../../src/bodies/contact/scene.js';
import { Contacts } from '../../src/bodies/contact/search.js';
import { setDown } from '../../src/bodies/contact/setting-down.js';
import { NOTHING } from '../../src/bodies/dynamics.js';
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
  const attempt = (start, stop) => {
    const paths = new Paths(bodies, timeBasisOf(problem), start, stop);
    const contacts = new Contacts(problem, pairs, paths, new Scene(problem, start), [], forces);
    let speeds = paths.dynamics.flatMap((own) => own.extrapolate(NOTHING));
    const compliance = paths.joined(paths.each(speeds, (own, mine) => inverted(own.stiffness(mine, gravity))));
    speeds = contacts.avoid(speeds, compliance);
    for (let round = 0; round < 4 || !contacts.confirm(speeds); round++) {
      if (round === 20) return contacts.findFault(speeds) ?? 'no balance';
      const imbalance = paths.each(speeds, (own, mine) => own.imbalance(mine, gravity)).flat();
      const unforced = speeds.map((speed, i) => speed - dot(compliance[i], imbalance));
      speeds = contacts.constrain(unforced, compliance);
    }
    const fault = contacts.findFault(speeds);
    if (fault) return fault;
    paths.place(speeds);
    forces = contacts.bearing;
  };
  const advance = (start, stop, halvings) => {
    const fault = attempt(start, stop);
    if (!fault) return;
    if (halvings === 0) throw new Error(fault);
    advance(start, (start + stop) / 2, halvings - 1);
    advance((start + stop) / 2, stop, halvings - 1);
  };
  for (let step = 0; step < steps; step++) {
    const stop = ((step + 1) * end) / steps;
    advance((step * end) / steps, stop, 6);
    history.push(bodies.map((body) => ({ ...body.poseAt(stop), place: body.centroidOf(body.poseAt(stop))[0] })));
  }
  problem.arena.release();
  return history;
}
