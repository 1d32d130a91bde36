import { release } from 'node:os';

/** The operating system, as a precondition sees it. */
export interface OperatingSystem {
  /** `process.platform` */
  readonly platform: string;
  /** `process.arch` */
  readonly arch: string;
  /** The kernel's release. */
  readonly version: string;
  readonly isLinux: boolean;
  readonly isMacOs: boolean;
  readonly isWindows: boolean;
}

/** The version of Node, as a precondition sees it. */
export interface NodeVersion {
  /** Such as `'22.12.0'`. */
  readonly version: string;
  readonly major: number;
  readonly minor: number;
  readonly patch: number;
  /** Whether it is this version or a later one. */
  atLeast(major: number, minor?: number, patch?: number): boolean;
}

export function operatingSystem(): OperatingSystem {
  const { platform, arch } = process;
  return {
    platform,
    arch,
    version: release(),
    isLinux: platform === 'linux',
    isMacOs: platform === 'darwin',
    isWindows: platform === 'win32',
  };
}

export function nodeVersion(): NodeVersion {
  const version = process.versions.node;
  const [major = 0, minor = 0, patch = 0] = version.split('.').map((part) => Number.parseInt(part, 10));
  return {
    version,
    major,
    minor,
    patch,
    atLeast: (leastMajor, leastMinor = 0, leastPatch = 0) =>
      (major - leastMajor || minor - leastMinor || patch - leastPatch) >= 0,
  };
}
