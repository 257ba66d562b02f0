// The crank-slider's geometry. Angles count from the outer dead centre.

export const radians = (deg) => (deg * Math.PI) / 180;

/** How far the slider is from the outer end of its stroke. */
export function positionMm({ stroke_mm, rod_mm }, angleDeg) {
  const [radius, angle] = [stroke_mm / 2, radians(angleDeg)];
  return radius * (1 - Math.cos(angle)) + rod_mm - Math.sqrt(rod_mm ** 2 - (radius * Math.sin(angle)) ** 2);
}

/** How much further the crank must turn for the slider to come to mid-stroke again. */
export function degToMark({ stroke_mm, rod_mm }, angleDeg) {
  const markDeg = (Math.acos(stroke_mm / 4 / rod_mm) * 180) / Math.PI;
  const ahead = [markDeg, -markDeg].map((deg) => (((deg - angleDeg) % 360) + 360) % 360);
  return Math.min(...ahead.filter((deg) => deg > 0.01));
}
