/** How far some work has come. */
export type Progress = {
  /** How much is done, in a unit of the work's own, such as bytes or steps. */
  loaded: number;
  /** How much there is to do. It is missing while that is unknown. */
  total?: number;
};
