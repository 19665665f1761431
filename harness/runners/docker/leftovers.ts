import type Docker from 'dockerode';
import type { Engine } from './engine.js';
import { IMAGE_LABEL, IMAGE_PREFIX, OWNER_LABEL, ownerId } from './labels.js';

export interface Removed {
  what: string;
  count?: number;
  bytes: number;
}

/** Podman spells out a registry in every name: the second for what was built through its Docker API. */
const PODMAN_REGISTRY = /^(localhost|docker\.io)\//;

const ours = () => ({ label: [`${OWNER_LABEL}=${ownerId()}`] });

/** A container ends with the run that started it, so one that runs is in use. */
export async function hasRunningContainers({ docker }: Engine): Promise<boolean> {
  return (await docker.listContainers({ filters: ours() })).length > 0;
}

/** Removes what carries our labels. Nothing is forced, so the engine itself spares what is in use. */
export async function removeLeftovers({ docker }: Engine): Promise<Removed[]> {
  return [await removeContainers(docker), await removeVolumes(docker), await removeImages(docker)];
}

async function removeContainers(docker: Docker): Promise<Removed> {
  const containers = await docker.listContainers({ all: true, size: true, filters: ours() });
  const sized = containers as (Docker.ContainerInfo & { SizeRw?: number })[];
  return removeEach(
    'containers',
    sized.map(({ Id, SizeRw = 0 }) => ({ bytes: SizeRw, remove: () => docker.getContainer(Id).remove({ v: true }) })),
  );
}

async function removeVolumes(docker: Docker): Promise<Removed> {
  const volumes = (await docker.listVolumes({ filters: ours() })).Volumes ?? [];
  // Only this call tells a volume's size, and it is slow.
  const usage: Docker.VolumeInspectInfo[] = volumes.length > 0 ? ((await docker.df()).Volumes ?? []) : [];
  return removeEach(
    'volumes',
    volumes.map(({ Name }) => ({
      bytes: Math.max(0, usage.find((each) => each.Name === Name)?.UsageData?.Size ?? 0),
      remove: () => docker.getVolume(Name).remove(),
    })),
  );
}

async function removeImages(docker: Docker): Promise<Removed> {
  const removals: Removal[] = [];
  for (const { Id, RepoTags } of await docker.listImages({ filters: { label: [IMAGE_LABEL] } })) {
    const tags = (RepoTags ?? []).filter((tag) => tag !== '<none>:<none>');
    const history = (await docker.getImage(Id).history()) as { CreatedBy: string; Size: number }[];
    // Newest first. Each Containerfile has the label and then one step; what lies below is the base, and stays.
    const added = history.slice(0, history.findIndex(({ CreatedBy }) => CreatedBy.includes(IMAGE_LABEL)) + 1);
    // An image that a user built on ours has our label too.
    const isOurs =
      tags.length > 0
        ? tags.every((tag) => tag.replace(PODMAN_REGISTRY, '').startsWith(IMAGE_PREFIX))
        : added.length === 1;
    if (!isOurs) continue;
    removals.push({
      bytes: added.reduce((sum, { Size }) => sum + Size, 0),
      async remove() {
        for (const name of tags.length > 0 ? tags : [Id]) await docker.getImage(name).remove();
      },
    });
  }
  return removeEach('images', removals);
}

interface Removal {
  bytes: number;
  remove(): Promise<unknown>;
}

async function removeEach(what: string, removals: Removal[]): Promise<Removed> {
  const removed = { what, count: 0, bytes: 0 };
  for (const { bytes, remove } of removals) {
    try {
      await remove();
      removed.count++;
      removed.bytes += bytes;
    } catch (error) {
      // Gone already, or in use.
      if (![404, 409].includes((error as { statusCode: number }).statusCode)) throw error;
    }
  }
  return removed;
}
