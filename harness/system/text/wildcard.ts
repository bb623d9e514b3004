/** Matches whole names, with `*` for any text and `?` for one character. */
export function wildcard(pattern: string, flags = ''): RegExp {
  const escaped = pattern.replace(/[^\w*?]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('*', '.*').replaceAll('?', '.')}$`, flags);
}
