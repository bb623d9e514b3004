/** Loads sharp, which is slow to load and which few runs need. Throws if its binary package is not installed. */
export async function loadSharp() {
  const { default: sharp } = await import('sharp');
  // sharp's cache knows a file by name, and would miss a change.
  sharp.cache(false);
  return sharp;
}
