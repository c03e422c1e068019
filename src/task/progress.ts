/** How far some work has come. `total` is missing while it is unknown. */
export type Progress = { loaded: number; total?: number };
