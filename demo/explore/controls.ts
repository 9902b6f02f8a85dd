import { choose, element, setText } from '../page.js';
import { clamp, MAX_DEGREE, type Model, PRESETS } from './model.js';
import { decimal, subscript } from './notation.js';
import type { View } from './views/view.js';

/** The panel's inputs. They write to the model, and `show` reads it back. */
export class Controls {
  readonly #model: Model;
  readonly #views: readonly View[];
  readonly #title: { value: string };

  constructor(model: Model, views: readonly View[], changed: () => void) {
    this.#model = model;
    this.#views = views;
    this.#title = choose(
      'views',
      views.map(({ title }) => title),
      changed,
    );
    const on = (target: HTMLElement, type: string, action: (value: number) => unknown): HTMLElement => {
      target.addEventListener(type, () => {
        action((target as HTMLInputElement).valueAsNumber);
        changed();
      });
      return target;
    };
    const button = (group: string, textContent: string, action: () => unknown): HTMLElement =>
      on(element(group).appendChild(Object.assign(document.createElement('button'), { textContent })), 'click', action);

    for (const [name, curve] of Object.entries(PRESETS)) button('presets', name, () => model.setCurve(curve));
    on(element('option'), 'input', (value) => Object.assign(this.view.option ?? {}, { value }));
    on(element('t'), 'input', (t) => model.setParameter(t));
    on(element('degree'), 'input', (degree) => model.setDegree(degree));
    on(element('weight'), 'input', (exponent) => model.setWeight(10 ** exponent));
    on(element('insert'), 'click', () => model.insertKnot());
    on(element('elevate'), 'click', () => model.elevate());
    on(element('remove'), 'click', () => model.removePoint());
  }

  get view(): View {
    return this.#views.find(({ title }) => title === this.#title.value) as View;
  }

  /** The value of the view's own slider. */
  get option(): number {
    const { option } = this.view;
    return option ? clamp(option.value, ...option.range(this.#model.curve.degree)) : 0;
  }

  show(): void {
    const { curve, t, selected, canInsertKnot, canElevate } = this.#model;
    const { option, lesson } = this.view;
    setText('lesson', lesson);
    element('option-row').hidden = !option;
    if (option) {
      setText('option-name', option.name);
      showSlider('option', this.option, option.range(curve.degree));
    }
    showSlider('t', t, curve.domain);
    showSlider('degree', curve.degree, [1, Math.min(MAX_DEGREE, curve.points.length - 1)]);
    setText('weight-name', `Weight of P${subscript(selected)}`);
    setText('weight-value', decimal(curve.weights[selected]));
    element<HTMLInputElement>('weight').valueAsNumber = Math.log10(curve.weights[selected]);
    element<HTMLButtonElement>('insert').disabled = !canInsertKnot;
    element<HTMLButtonElement>('elevate').disabled = !canElevate;
    element<HTMLButtonElement>('remove').disabled = curve.points.length === 2;
  }
}

function showSlider(id: string, value: number, [min, max]: readonly [number, number]): void {
  Object.assign(element(id), { min, max, valueAsNumber: value });
  setText(`${id}-value`, decimal(value));
}
