import {
  BackSide,
  BufferAttribute,
  BufferGeometry,
  Color,
  Group,
  Mesh,
  MeshLambertMaterial,
  SRGBColorSpace,
} from 'three';
import type { Scale, Solids, Walls } from '../model.js';
import { unpack, unpackWords } from './unpack.js';

const GRAY = 0xc4c4c4;
const FAINT = 0.15;
/** The turns in which a part's two sides are drawn start here. All that must not hide it comes before. */
export const PART_ORDER = 1;

/** Gray without a scale, and where the walls have no value. */
function geometryOf(
  { vertices, triangles, levels }: Walls<string>,
  scales: readonly Scale[],
  load?: number,
): BufferGeometry {
  const positions = new BufferAttribute(unpackWords(vertices), 3, true);
  const { count } = positions;
  const own = load === undefined ? new Uint8Array(count) : unpack(levels).subarray(load * count, (load + 1) * count);
  const palette = scales[load!]?.colors.map(([r, g, b]) =>
    new Color().setRGB(r / 255, g / 255, b / 255, SRGBColorSpace),
  );
  const [colors, gray] = [new Float32Array(3 * count), new Color(GRAY)];
  own.forEach((level, vertex) => (level === 0 ? gray : palette[level]).toArray(colors, 3 * vertex));
  return new BufferGeometry()
    .setIndex(new BufferAttribute(unpackWords(triangles), 1))
    .setAttribute('position', positions)
    .setAttribute('color', new BufferAttribute(colors, 3));
}

function meshOf(
  look: ConstructorParameters<typeof MeshLambertMaterial>[0] = {},
): Mesh<BufferGeometry, MeshLambertMaterial> {
  const material = new MeshLambertMaterial({ vertexColors: true, flatShading: true, transparent: true, ...look });
  return Object.assign(new Mesh(new BufferGeometry(), material), { frustumCulled: false });
}

/** The walls, in the unit cube of their bounds. Only the side toward the domain is drawn, so a tank's near wall hides nothing. */
export class Bodies extends Group {
  private readonly part = meshOf();
  /** It yields to the front where thinning has laid a blade's two sides on each other. */
  private readonly backOfPart = meshOf({
    side: BackSide,
    polygonOffset: true,
    polygonOffsetFactor: 2,
    polygonOffsetUnits: 2,
  });
  private readonly others = meshOf();

  constructor(private readonly solids: Solids<string>) {
    super();
    this.add(this.part, this.backOfPart, this.others);
    this.part.renderOrder = PART_ORDER;
    this.backOfPart.renderOrder = PART_ORDER + 1;
    // A part within the domain shows through slices and other walls.
    if (!solids.isPartAround) this.part.onBeforeRender = (renderer) => renderer.clearDepth();
  }

  /** `opens` takes away the near wall of a part that lies around the domain. */
  show(
    frame: number,
    load: number | undefined,
    { opens, colorsOthers }: { opens: boolean; colorsOthers: boolean },
  ): void {
    const { part, backOfPart, others } = this;
    const { frames, scales, isPartAround } = this.solids;
    for (const { geometry } of [part, others]) geometry.dispose();
    part.geometry = backOfPart.geometry = geometryOf(frames[frame].part, scales, load);
    backOfPart.visible = !(isPartAround && opens);
    others.geometry = geometryOf(frames[frame].others, scales, colorsOthers ? load : undefined);
    Object.assign(others.material, { opacity: colorsOthers ? 1 : FAINT, depthWrite: colorsOthers });
  }
}
