/** The most that some files ask of the machine that they run on. */
export interface Needs {
  /** The oldest glibc, libstdc++ and macOS that they load on: `2.34`, `3.4.30`, `13.0`. */
  glibc?: string;
  glibcxx?: string;
  macos?: string;
  /** The libraries that they take from the machine. */
  libraries?: string[];
}
