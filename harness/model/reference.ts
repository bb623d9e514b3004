import type { Picture, Size } from '../picture/picture.js';

/** What a document should look like in print. No filter under test has a part in it. */
export type Reference = PagesReference | ImageReference | TextReference | AnyPageReference | NoReference;

export interface PagesReference {
  kind: 'pages';
  /** In a language that `decode/` decodes. */
  file: string;
  /** The copies and duplex that the file sets are part of the request. */
  setsOptions?: boolean;
  /** The program that should have prepared it failed. */
  isFallback?: boolean;
}

export interface ImageReference {
  kind: 'image';
  /** The size of the original, in pixels. */
  pixels: Size;
  /** Pixels per inch, as the file states them: in its header, in its Exif data, or nowhere. */
  resolutions: { x: number; y: number }[];
  /** The file says that its pixels are stored turned. */
  hasOrientation: boolean;
  /** The pixels as they are stored, on white paper, scaled to a fixed size. */
  picture: Pick<Picture, 'width' | 'height' | 'rgb'>;
}

export interface TextReference {
  kind: 'text';
  text: string;
}

/** One page, whose content is not known. */
export interface AnyPageReference {
  kind: 'any-page';
  why: string;
}

export interface NoReference {
  kind: 'none';
  why: string;
}
