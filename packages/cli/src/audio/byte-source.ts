/** A file that is read in pieces. Near the end of the file, `read` gives fewer bytes than were asked for. */
export interface ByteSource {
  readonly path: string;
  readonly size: number;
  read(position: number, count: number): Buffer;
}

/** Bytes as a string with one character for each, so that signatures can be compared and searched for. */
export function textAt(file: ByteSource, position: number, count: number): string {
  return position < 0 || position >= file.size ? '' : file.read(position, count).toString('latin1');
}
