/** The names of the PPDs whose cases were really printed. */
export function printed({ cases }) {
  return Object.keys(cases).filter((name) => !cases[name].cached);
}
