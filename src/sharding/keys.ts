const encoder = new TextEncoder();

export function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** Orders text by its UTF-8 bytes, which JavaScript's own comparison does not. */
export function compareBytes(a: string, b: string): number {
  const [left, right] = [encoder.encode(a), encoder.encode(b)];
  for (let i = 0; i < left.length && i < right.length; i++) {
    if (left[i] !== right[i]) return left[i] - right[i];
  }
  return left.length - right.length;
}

/** 64-bit FNV-1a of the key's UTF-8 bytes. */
export function fnv1a64(key: string): bigint {
  let hash = 0xcbf29ce484222325n;
  for (const byte of encoder.encode(key)) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash;
}

/** Jump consistent hashing, after Lamping and Veach. */
export function jumpHash(hash: bigint, buckets: number): number {
  let bucket = 0;
  for (let next = 0, state = hash; next < buckets;) {
    bucket = next;
    state = BigInt.asUintN(64, state * 2862933555777941757n + 1n);
    next = Math.floor((bucket + 1) * (2 ** 31 / (Number(state >> 33n) + 1)));
  }
  return bucket;
}
