export const WIDTH = 800;
export const HEIGHT = 600;

export type Point = { x: number; y: number };

export const distance = (a: Point, b: Point) => Math.hypot(b.x - a.x, b.y - a.y);
export const angleTo = (from: Point, to: Point) => Math.atan2(to.y - from.y, to.x - from.x);
export const clamp = (value: number, least: number, most: number) => Math.min(most, Math.max(least, value));
