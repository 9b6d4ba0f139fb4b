/** In points, from the top left of the source page as a viewer shows it. */
export interface Area {
  x: number;
  y: number;
  width: number;
  height: number;
}
