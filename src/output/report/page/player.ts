import { type Film, formatNumber, type Slice, TOP_FRACTION } from '../model.js';
import { paint } from '../paint.js';
import { quantityChoice, tickBox } from './choice.js';
import { make } from './dom.js';
import { TurnableView } from './scene.js';
import { unpack, unpackWords } from './unpack.js';

const FRAME_MILLISECONDS = 200;
const AXES = 'xyz';
/** In pixels of a slice. */
const TRACER_RADIUS = 3;

const placeOf = ({ name, at }: Slice): string => `${name[0]} = ${formatNumber(at, 4)}`;

function captionOf(slice: Slice): string {
  const directions = `${AXES[slice.axes[0]]} to the right, ${AXES[slice.axes[1]]} up`;
  return slice.name ? `${placeOf(slice)}; ${directions}` : directions;
}

function drawTracers(context: CanvasRenderingContext2D, fractions: Uint16Array): void {
  const { width, height } = context.canvas;
  context.fillStyle = 'white';
  for (let at = 0; at < fractions.length; at += 2) {
    const [x, y] = [fractions[at] / TOP_FRACTION, 1 - fractions[at + 1] / TOP_FRACTION];
    context.beginPath();
    context.arc(x * width, y * height, TRACER_RADIUS, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}

/** Adds the turnable view with its controls, and gives what draws it at a time. `redraw` is called when they change. */
function addView(
  parent: HTMLElement,
  film: Film<string>,
  pictures: HTMLCanvasElement[],
  redraw: () => void,
): ((frame: number, hasTracers: boolean) => void) | undefined {
  let view: TurnableView;
  try {
    view = new TurnableView(film, pictures, parent.clientWidth);
  } catch {
    parent.append(
      make('p', { className: 'note' }, 'The turnable view needs WebGL, which this browser does not offer.'),
    );
    return undefined;
  }
  const { solids } = film;
  const load = solids?.scales.length ? quantityChoice(solids.scales, redraw) : undefined;
  const planes = film.slices.map((slice, k) => tickBox(placeOf(slice), k === 0 && !load, redraw));
  const others = tickBox('color the other walls', false, redraw);
  others.element.hidden = !load || solids!.frames.every((frame) => unpack(frame.others.triangles).length === 0);
  const controls = [...(load ? [load] : []), ...planes, others].map(({ element }) => element);
  const hint = make('figcaption', {}, 'Drag to turn, scroll to zoom. Tick a slice to see it here.');
  parent.append(
    make('figure', { className: 'turnable' }, view.canvas, make('div', { className: 'row' }, ...controls), hint),
  );
  return (frame, hasTracers) =>
    view.show({
      frame,
      hasTracers,
      load: load?.menu.selectedIndex,
      slices: planes.map(({ box }) => box.checked),
      colorsOthers: others.box.checked,
    });
}

/** A button and a slider for the time, which starts at the last. */
function timeControls(
  times: readonly number[],
  redraw: () => void,
): { elements: HTMLElement[]; slider: HTMLInputElement } {
  const [last, hidden] = [`${times.length - 1}`, times.length < 2];
  const play = make('button', { className: 'play', hidden }, 'Play');
  const slider = make('input', {
    className: 'frame',
    type: 'range',
    max: last,
    value: last,
    hidden,
    ariaLabel: 'time',
  });
  const clock = make('output', { className: 'time', hidden: hidden && times[0] === 0 });
  const tell = (): string => (clock.value = `t = ${formatNumber(times[slider.valueAsNumber], 4)}`);
  function show(): void {
    tell();
    redraw();
  }
  let timer: number | undefined;
  function advance(): void {
    timer = window.setTimeout(advance, FRAME_MILLISECONDS);
    slider.valueAsNumber = (slider.valueAsNumber + 1) % times.length;
    show();
  }
  play.onclick = () => {
    const wasPlaying = play.textContent === 'Pause';
    play.textContent = wasPlaying ? 'Play' : 'Pause';
    if (wasPlaying) clearTimeout(timer);
    else advance();
  };
  slider.oninput = show;
  tell();
  return { elements: [play, slider, clock], slider };
}

/** The turnable view and the slices, with the controls of their time and quantity. A still has the slices alone. */
export function showFilm(parent: HTMLElement, film: Film<string>, { isStill = false } = {}): void {
  const { slices, scales } = film;
  const isFlat = film.box[0].length === 2;
  // Of the chosen quantity, by time.
  let painted: ImageData[][] = [];
  const time = timeControls(film.times, draw);
  const tracers = tickBox('tracers', film.tracers !== undefined, draw);
  const quantity = quantityChoice(scales, () => {
    painted = [];
    draw();
  });
  const canvases = slices.map(() => make('canvas'));
  const figures = slices.map((slice, k) => make('figure', {}, canvases[k], make('figcaption', {}, captionOf(slice))));

  const controls = [...time.elements, ...(film.tracers ? [tracers.element] : [])];
  if (!isStill) parent.append(make('div', { className: 'row clock' }, ...controls));
  const drawView = isFlat || isStill ? undefined : addView(parent, film, canvases, draw);
  parent.append(
    make('div', { className: 'row field' }, quantity.element),
    make('div', { className: 'slices' }, ...figures),
  );

  function draw(): void {
    const frame = time.slider.valueAsNumber;
    painted[frame] ??= slices.map((slice, k) => {
      const { data, width } = paint(film, slice, unpack(film.frames[frame][k]), quantity.menu.selectedIndex);
      return new ImageData(data, width);
    });
    painted[frame].forEach((image, k) => {
      const context = Object.assign(canvases[k], { width: image.width, height: image.height }).getContext('2d')!;
      context.putImageData(image, 0, 0);
      if (isFlat && tracers.box.checked) drawTracers(context, unpackWords(film.tracers![frame]));
    });
    drawView?.(frame, tracers.box.checked);
  }
  draw();
}
