// The pressure's Schur complement S = −B A⁻¹ Bᵀ, by the convection-diffusion approximation:
//
//     y = M⁻¹ r,    −S⁻¹ r ≈ y + L⁻¹ (r + C y).
//
// M is the pressure's mass over the viscosity, and C its convection. L is Darcy's operator −∇ · (K ∇), where the mobility
// K = A⁻¹ 1 is the velocity that a unit force drives. In a short slab K is uniform, which gives Cahouet and Chabard's
// preconditioner. In a narrow gap L is the lubrication equation.
import type { SparseMatrix, SparseSolver } from '../../algebra/sparse.js';
import type { ConsistentVector, PartialVector } from '../../algebra/vector.js';
import type { Field } from '../../forms/field.js';
import { dGhost, dsEach, dx, type Form, sumOfForms } from '../../forms/form.js';
import { defectOf, givenOf, testOf, valueOf } from '../../forms/symbols.js';
import { Arena, type KernelFloat64 } from '../../kernels/memory.js';
import { addProduct, addScaled, assign, dot as dotInKernel } from '../../kernels/sparse.js';
import type { FieldSolver, Linearization, SchurFactory } from '../../solver/linearization.js';
import type { Assembler, Jacobian } from '../../space/assembler.js';
import { add, apply, div, type Expr, frozen, mul } from '../../symbolic/expression.js';
import { dot } from '../../symbolic/vector.js';
import type { Transport } from '../transport.js';

/** Holds the pressure to zero where the boundary is open. */
const OPEN_PENALTY = 20;

/** A velocity whose divergence a pressure constrains. */
export interface SaddlePoint {
  readonly velocity: Field;
  readonly pressure: Field;
  readonly transport: Transport;
  /** The viscosity that resists a divergence. */
  readonly stiffness: Expr;
  readonly open: readonly { name: string }[];
  readonly closed: readonly { name: string }[];
  readonly convects: boolean;
  /** How many times that of a flow the Schur complement is, if the constraint is written with other factors. */
  readonly factor?: number;
}

interface SchurForms {
  readonly unitForce: Form;
  readonly darcy: Form;
  /** None without a viscosity, and none without convection. */
  readonly mass?: Form;
  readonly convection?: Form;
}

function schurForms({ velocity, pressure, transport, stiffness, open, closed, convects }: SaddlePoint): SchurForms {
  const { grad, normal, overLength, relative, inflow } = transport;
  const [p, q] = [valueOf(pressure.components[0]), testOf(pressure.components[0])];
  // A computed mobility can dip below zero beside a wall.
  const mobility = velocity.components.map((component) => apply('abs', givenOf(component)));
  const meanMobility = div(add(...mobility), mobility.length);
  const seepage = grad(p).map((slope, i) => mul(mobility[i], slope));
  const mass = div(mul(p, q), stiffness);
  const convected = (term: Expr): Expr => div(mul(meanMobility, term, q), stiffness);
  const convection = sumOfForms(
    dx(convected(dot(relative.map(frozen), grad(p)))),
    dsEach(closed, () => convected(mul(frozen(inflow), p))),
  );
  return {
    unitForce: dx(add(...velocity.components.map(testOf))),
    darcy: sumOfForms(
      dx(dot(seepage, grad(q))),
      dGhost(mul(meanMobility, defectOf(dot(grad(p), grad(q))))),
      dsEach(open, () => mul(OPEN_PENALTY, overLength(normal), meanMobility, p, q)),
    ),
    mass: stiffness === 0 ? undefined : sumOfForms(dx(mass), dGhost(div(defectOf(mul(p, q)), stiffness))),
    convection: convects ? convection : undefined,
  };
}

class SchurSolver implements FieldSolver {
  readonly field: Field;
  private readonly component: string;
  private readonly convection?: Jacobian;
  private readonly correction: ConsistentVector;
  private isViscous = true;
  /** The share of the flow's resistance that is inertia: the shift times the mean mobility. */
  private inertia = 0;

  constructor(
    private readonly saddle: SaddlePoint,
    private readonly forms: SchurForms,
    private readonly assembler: Assembler,
    private readonly inverses: { velocity: FieldSolver; mass: SparseSolver; darcy: SparseSolver },
  ) {
    const { arena } = assembler.discretization;
    this.field = saddle.pressure;
    [this.component] = saddle.pressure.components;
    this.convection = forms.convection && assembler.createJacobian(forms.convection, arena);
    this.correction = arena.float64(assembler.spaceOf(this.component).layout.size);
  }

  async factor({ state: at, shift, isProjection }: Linearization): Promise<void> {
    const { assembler, forms, inverses } = this;
    using arena = new Arena();
    const force: PartialVector = arena.float64(assembler.layout.size);
    const mobility: ConsistentVector = arena.float64(assembler.layout.size);
    const state = { ...at, given: mobility };
    assembler.rough.assemble(forms.unitForce, state, force);
    await inverses.velocity.solve(force, mobility);
    const ownVolume = force.reduce((sum, value) => sum + value, 0);
    const [response, volume] = await assembler.layout.comm.sum([dotInKernel(force, mobility), ownVolume]);
    this.inertia = (shift * response) / volume;

    const matrixOf = (form: Form, jacobian = assembler.createJacobian(form, arena)): KernelFloat64 => {
      assembler.rough.assemble(form, state, undefined, jacobian);
      return this.ownBlock(jacobian).values;
    };
    await inverses.darcy.factor(matrixOf(forms.darcy));
    this.isViscous = !isProjection && forms.mass !== undefined;
    if (!this.isViscous) return;
    await inverses.mass.factor(matrixOf(forms.mass!));
    if (forms.convection) matrixOf(forms.convection, this.convection);
  }

  async solve(rhs: PartialVector, solution: ConsistentVector, timeExcess?: () => PartialVector): Promise<void> {
    const { assembler, component, inverses, correction } = this;
    const r = assembler.part(rhs, component);
    const y = assembler.part(solution, component);
    const sign = -1 / (this.saddle.factor ?? 1);
    assign(r, r, sign);
    if (!this.isViscous) return inverses.darcy.solve(r, y);
    await inverses.mass.solve(r, y);
    if (this.convection) addProduct(r, this.ownBlock(this.convection), y);
    if (timeExcess) addScaled(r, assembler.part(timeExcess(), component), sign * this.inertia);
    await inverses.darcy.solve(r, correction);
    addScaled(y, correction);
  }

  private ownBlock({ value }: Jacobian): SparseMatrix {
    const index = this.assembler.indexOf(this.component);
    return value.block(index, index) as SparseMatrix;
  }
}

export function pressureSchur(saddle: SaddlePoint): SchurFactory {
  const forms = schurForms(saddle);
  return async (assembler, solverOf) => {
    const createCycle = await assembler.discretization.multigrid(assembler.spaceOf(saddle.pressure.components[0]));
    const inverses = {
      velocity: solverOf(saddle.velocity.name),
      mass: createCycle({ coarsens: false }),
      darcy: createCycle(),
    };
    return new SchurSolver(saddle, forms, assembler, inverses);
  };
}
