export function isGzip(data: Uint8Array): boolean {
  return data[0] === 0x1f && data[1] === 0x8b;
}

export function hasGzipName(name: string): boolean {
  return /\.gz$/i.test(name);
}

export function needsGzip(name: string, data: Uint8Array): boolean {
  return hasGzipName(name) && !isGzip(data);
}
