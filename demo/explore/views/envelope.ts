import { envelopeFamily, envelopeMember } from 'nurbs-gpu';
import { ACCENT, decimal, paragraph, spread, WARM } from '../notation.js';
import { polylinesOf } from '../stage.js';
import type { View } from './view.js';

const MEMBERS = 81;

export const envelope: View = {
  title: 'Envelope',
  lesson:
    "Stop de Boor's algorithm after l levels, and take its points as the polygon of a curve of degree p − l. That " +
    'curve touches the original at t. As t varies, the original is the envelope of the whole family. At the last ' +
    'level the members are the tangent lines, which define the curve by geometry alone.',
  option: { name: 'Level l', value: 2, range: (degree) => [Math.min(1, degree - 1), degree - 1] },

  async draw({ model: { curve, t }, stage, option: level }) {
    if (level === 0) return [paragraph('A curve of degree 1 is its own tangent. Raise the degree to see a family.')];
    for (const line of await polylinesOf(envelopeFamily(curve, spread(...curve.domain, MEMBERS), { level }))) {
      stage.polyline(line, ACCENT, 1, { opacity: 0.45 });
    }
    const member = envelopeMember(curve, t, { level });
    for (const line of await polylinesOf([envelopeMember(curve, t, { level, extent: 'curve' })])) {
      stage.polyline(line, WARM, 1.5, { 'stroke-dasharray': '1 5' });
    }
    stage.polyline(member.points, WARM, 1);
    for (const point of member.points) stage.dot(point, WARM, 4);
    for (const line of await polylinesOf([member])) stage.polyline(line, WARM, 5);

    const [own, original] = [member, curve].map((each) => Math.hypot(...each.derivatives(t)[1]));
    const ratio = original > 1e-9 ? decimal(own / original) : 'undefined, as the curve stands still';
    return [
      paragraph(`${MEMBERS} curves of degree ${member.degree}. The one at t is orange, and dotted beyond its span.`),
      paragraph(
        `Its speed over the curve's: ${ratio}. The theorem says (p − l) / p = ${member.degree}/${curve.degree}.`,
      ),
    ];
  },
};
