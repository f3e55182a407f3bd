import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { formulasOf } from '../../src/case/case.js';
import { compileCase } from '../../src/case/compile.js';
import { parseCase } from '../../src/case/load.js';
import { applyOverride } from '../../src/case/override.js';
import { caseJsonSchema } from '../../src/case/schema.js';
import { InputError } from '../../src/support/errors.js';
import { evaluate } from '../../src/symbolic/expression.js';

const HEAT = `parameters: {shift: speed*t, speed: 2e-1, n: 4}
mesh:
  box: [[0, 0], ["3", 2*pi]]
  cells: [2*n, "6"]
bodies:
  - name: hole
    shape: {type: ball, center: [1, 1], radius: 0.5}
    motion: {translate: [shift, 0]}
physics:
  type: heat
  diffusivity: 1
boundaries:
  hole: {value: x}
time: {end: 1, steps: 4}
`;
const FLOW = ['physics={type: stokes, viscosity: 1}', 'boundaries={}'];
const compile = (...overrides) => compileCase(overrides.reduce(applyOverride, parseCase(HEAT)));

describe('a valid case', () => {
  it('has numbers for constant formulas, and its defaults', () => {
    const { dimension, mesh, bodies, physics, method, output } = compile();
    expect(dimension).toBe(2);
    expect(mesh).toEqual({
      box: [
        [0, 0],
        [3, 2 * Math.PI],
      ],
      cells: [8, 6],
      grading: { exponent: [1, 1], center: [0.5, 0.5] },
      periodic: [false, false],
      refine: { levels: 0, distance: 0, boxes: [] },
    });
    expect(bodies[0]).toMatchObject({ scale: 1, offset: [0, 0], domain: 'outside' });
    expect(evaluate(bodies[0].motion.translate[0], { t: 5 })).toBe(1);
    expect(physics).toEqual({ type: 'heat', diffusivity: 1, velocity: [0, 0] });
    expect(method).toMatchObject({ spaceOrder: 2, timeOrder: 1, stabilization: 'aggregation', map: 'auto' });
    expect(output).toEqual({ every: 1, probes: [] });
  });

  it('names its bodies, which inherit the refinement of the mesh', () => {
    const { bodies } = compile('mesh.refine={levels: 2, distance: 0.1}', 'bodies.1={file: a.stl, refine: {levels: 3}}');
    expect(bodies.map(({ name, refine }) => [name, refine.levels, refine.distance])).toEqual([
      ['hole', 2, 0.1],
      ['body2', 3, 0.1],
    ]);
  });

  it('has a unit axis of rotation in 3D', () => {
    const body = '{name: hole, file: a.stl, motion: {rotate: {center: [0, 0, 0], axis: [0, 3, 4], angle: t}}}';
    const { bodies } = compile('mesh={box: [[0, 0, 0], [1, 1, 1]], cells: 4}', `bodies.0=${body}`);
    expect(bodies[0].motion).toEqual({
      translate: [0, 0, 0],
      rotate: { center: [0, 0, 0], axis: [0, 0.6, 0.8], angle: 't' },
    });
  });

  it('tags its conditions and lists its formulas', () => {
    const flow = compile(...FLOW, 'boundaries={xmin: {velocity: [y, 0]}, xmax: outflow}', 'physics.exact.pressure=x');
    expect([...flow.boundaries]).toEqual([
      ['xmin', { type: 'velocity', velocity: ['y', 0] }],
      ['xmax', { type: 'outflow' }],
    ]);
    expect(formulasOf(flow).filter(({ formula }) => typeof formula === 'string')).toEqual([
      { key: 'physics.exact.pressure', formula: 'x' },
      { key: 'boundaries.xmin.velocity[0]', formula: 'y', on: ['xmin'] },
    ]);
  });

  it('may have empty sections', () => expect(compileCase(parseCase(`${HEAT}method:\noutput:\n`))).toBeDefined());

  it('is what the reference shows', () => {
    const examples = [...readFileSync('docs/case.md', 'utf8').matchAll(/```yaml\n(.*?)```/gs)];
    expect(examples.map(([, text]) => compileCase(parseCase(text)).dimension)).toEqual([2]);
  });

  it('has a JSON Schema with descriptions', () => {
    const [flat] = caseJsonSchema().anyOf;
    expect(flat.required).toEqual(['mesh', 'physics']);
    expect(flat.properties.method.properties.timeOrder.description).toBe('0 to 3.');
  });
});

describe('a wrong case', () => {
  it('is refused with its file, line and key', () => {
    const misspelt = () => compileCase(parseCase(HEAT.replace('diffusivity', 'difusivity'), 'a.yaml'));
    expect(misspelt).toThrow(InputError);
    expect(misspelt).toThrow('a.yaml, line 11: physics.difusivity: unknown key. Did you mean "diffusivity"?');
  });

  it.each([
    ['version=2', 'Update cutslab'],
    ['mesh=null', 'mesh: it is missing'],
    ['mesh.box=[0, 1]', 'mesh.box[0]: expected a list'],
    ['mesh.box.1=[1, 1, 1]', 'mesh.box[1]: expected a list of 2'],
    ['mesh.box.1=[1, 0]', 'mesh.box: give the lower corner first'],
    ['mesh.cells=[4, 4, 4]', 'mesh.cells: expected a list of 2'],
    ['mesh.cells=[4, 2.5]', 'mesh.cells[1]: it must be a whole number'],
    ['mesh.cells=0', 'mesh.cells: it must be a whole number'],
    ['mesh={box: [[0, 0, 0], [1, 1, 1]], cells: 9999}', 'exceed the limit'],
    ['mesh.grading.center=1.5', 'mesh.grading.center: it must be a fraction'],
    ['parameters.speed=shift', 'shift -> speed -> shift'],
    ['parameters.t=1', 'parameters.t: choose another name'],
    ['parameters.n=log(0)', 'parameters.n: cannot use "log(0)": it gives -Infinity'],
    ['bodies.0.file=a.stl', 'bodies[0]: give either a file or a shape'],
    ['bodies.0.scale=-1', '(--set): bodies[0].scale: it must be greater than 0'],
    ['bodies.0.shape.type=bal', 'Did you mean "ball"?'],
    ['bodies.0.name=xmin', 'bodies[0].name: "xmin" already names'],
    ['bodies.1={name: hole, file: a.stl}', 'bodies[1].name'],
    ['bodies.0.motion.translate.1=x', 'may depend only on t'],
    ['bodies.0.motion.rotate={center: [0, 0], axis: [0, 0, 1], angle: t}', 'Leave the axis out'],
    ['physics.type=navier_stokes', 'Did you mean "navier-stokes"?'],
    ['physics.type=null', 'physics.type: it is missing'],
    ['physics.diffusivity=-1', 'physics.diffusivity: it must be 0 or greater'],
    ['physics.diffusivity=.nan', 'physics.diffusivity: expected a finite number'],
    ['physics.diffusivity=x', 'must be constant'],
    ['physics.source=z', 'The case is 2D'],
    ['boundaries.hoel={flux: 0}', 'Did you mean "hole"?'],
    ['boundaries.zmin={flux: 0}', 'a 2D case has no such face'],
    ['boundaries.hole=wall', 'wall is no condition for heat'],
    ['boundaries.hole=0', 'expected a condition'],
    ['boundaries.hole.flux=0', 'exactly one'],
    ['boundaries.hole={valeu: 0}', 'Did you mean "value"?'],
    ['boundaries.hole.value=1+', 'boundaries.hole.value: cannot use'],
    ['method={timeOrder:2}', 'Put a space after the colon'],
    ['time={end: 0,5, steps: 2}', 'decimals with a point'],
    ['output.probes.a=[1]', 'output.probes.a: expected a list of 2'],
  ])('with %s is refused', (override, message) => expect(() => compile(override)).toThrow(message));

  it.each([
    ['physics.viscosity=-1', 'physics.viscosity: it must be greater than 0'],
    ['method.spaceOrder=1', 'flow needs order 2 or 3'],
    ['boundaries.hole=wal', 'Did you mean "wall"?'],
    ['boundaries.hole={velocity: 1}', 'boundaries.hole.velocity: expected a list of 2'],
    ['boundaries.hole={value: 1}', 'value is no condition for stokes'],
  ])('of flow with %s is refused', (override, message) => expect(() => compile(...FLOW, override)).toThrow(message));

  it('cannot hide depth in a chain of parameters', () => {
    const chain = Array.from({ length: 999 }, (_, k) => `p${k}: sin(p${k + 1})`);
    expect(() => compile(`parameters={${chain}, p999: x}`)).toThrow('nests more');
  });
});
