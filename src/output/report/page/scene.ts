import {
  BoxGeometry,
  BufferAttribute,
  BufferGeometry,
  CanvasTexture,
  DirectionalLight,
  DoubleSide,
  EdgesGeometry,
  HemisphereLight,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  PerspectiveCamera,
  PlaneGeometry,
  Points,
  PointsMaterial,
  Scene,
  SRGBColorSpace,
  Vector3,
  WebGLRenderer,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { Film, Slice, Span } from '../model.js';
import { Bodies, PART_ORDER } from './bodies.js';
import { unpackWords } from './unpack.js';

const SIZE = { width: 900, height: 560 };
/** In degrees, from the bottom to the top. */
const FIELD_OF_VIEW = 30;
const TOWARD_THE_EYE = new Vector3(-0.7, -1.45, 1).normalize();

interface Shown {
  readonly frame: number;
  /** The scale that colors the walls. */
  readonly load?: number;
  readonly slices: readonly boolean[];
  readonly colorsOthers: boolean;
  readonly hasTracers: boolean;
}

/** The turnable view: the box, the bodies and the chosen slices. The box has its middle at 0 and a diagonal of 1. */
export class TurnableView {
  readonly canvas: HTMLCanvasElement;
  private readonly renderer = new WebGLRenderer({ antialias: true, alpha: true, preserveDrawingBuffer: true });
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
  private readonly planes: Mesh<PlaneGeometry, MeshBasicMaterial>[];
  private readonly bodies?: Bodies;
  private readonly tracers = new Points(
    new BufferGeometry(),
    new PointsMaterial({ color: 0x222222, size: 3, sizeAttenuation: false, transparent: true }),
  );

  /** The slices show what these canvases hold. It throws where there is no WebGL. */
  constructor(
    private readonly film: Film<string>,
    pictures: readonly HTMLCanvasElement[],
    room: number,
  ) {
    const { renderer, scene, camera } = this;
    const box = { low: film.box[0], high: film.box[1] };
    const [width, height] = [SIZE.width, SIZE.height].map((side) => Math.min(side, room));
    this.canvas = renderer.domElement;
    renderer.setPixelRatio(devicePixelRatio);
    renderer.setSize(width, height, false);
    camera.aspect = width / height;
    camera.add(new DirectionalLight(0xffffff, 1.5).translateX(0.5).translateY(0.6).translateZ(1));

    const sides = this.placed(box.high).multiplyScalar(2);
    const edges = new LineSegments(
      new EdgesGeometry(new BoxGeometry(...sides)),
      new LineBasicMaterial({ color: 0xaaaaaa }),
    );
    // A container is a better frame than the box.
    edges.visible = !film.solids?.hasContainer;
    this.planes = film.slices.map((slice, k) => this.planeOf(slice, pictures[k]));
    // They are drawn after the part, and so hidden by nothing else.
    Object.assign(this.tracers, { frustumCulled: false, renderOrder: PART_ORDER + 2 });
    scene.add(
      camera,
      new HemisphereLight(0xffffff, 0xaaaaaa, 1.9),
      edges,
      this.spanning(this.tracers, box),
      ...this.planes,
    );
    if (film.solids) scene.add((this.bodies = this.spanning(new Bodies(film.solids), film.solids.bounds)));
    this.lookAt(film.solids?.focus ?? box);
  }

  show({ frame, load, slices, colorsOthers, hasTracers }: Shown): void {
    const { tracers, film } = this;
    this.planes.forEach((plane, k) => {
      plane.visible = slices[k];
      plane.material.map!.needsUpdate = true;
    });
    this.bodies?.show(frame, load, { opens: hasTracers || slices.includes(true), colorsOthers });
    tracers.geometry.dispose();
    const places = hasTracers ? unpackWords(film.tracers![frame]) : new Uint16Array();
    tracers.geometry = new BufferGeometry().setAttribute('position', new BufferAttribute(places, 3, true));
    this.renderer.render(this.scene, this.camera);
  }

  private lookAt({ low, high }: Span): void {
    const { camera } = this;
    const middle = this.placed(low).lerp(this.placed(high), 0.5);
    const distance = middle.distanceTo(this.placed(high)) / Math.tan((FIELD_OF_VIEW * Math.PI) / 360);
    camera.up.set(0, 0, 1);
    camera.position.copy(middle).addScaledVector(TOWARD_THE_EYE, distance);
    Object.assign(camera, { near: distance / 50, far: 20 }).updateProjectionMatrix();
    const controls = Object.assign(new OrbitControls(camera, this.canvas), { target: middle });
    controls.update();
    controls.addEventListener('change', () => this.renderer.render(this.scene, camera));
  }

  private placed(point: readonly number[]): Vector3 {
    const [low, high] = this.film.box.map((corner) => new Vector3(...corner));
    return new Vector3(...point).sub(low.clone().lerp(high, 0.5)).divideScalar(low.distanceTo(high));
  }

  /** Stretches what fills the unit cube over a span. A flat one keeps some thickness, so that it still has normals. */
  private spanning<Thing extends Object3D>(thing: Thing, { low, high }: Span): Thing {
    thing.position.copy(this.placed(low));
    thing.scale.copy(this.placed(high).sub(thing.position)).addScalar(1e-9);
    return thing;
  }

  private planeOf({ axes, at }: Slice, picture: HTMLCanvasElement): Mesh<PlaneGeometry, MeshBasicMaterial> {
    const { box } = this.film;
    // A plane's corners run along its top edge, then along its bottom edge.
    const corners = [1, 0].flatMap((up) =>
      [0, 1].map((right) => this.placed(box[right].with(axes[1], box[up][axes[1]]).with(axes[2], at))),
    );
    const map = Object.assign(new CanvasTexture(picture), { colorSpace: SRGBColorSpace });
    return new Mesh(
      new PlaneGeometry().setFromPoints(corners),
      new MeshBasicMaterial({ map, side: DoubleSide, alphaTest: 0.5 }),
    );
  }
}
