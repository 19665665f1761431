// Like many packages with native code, this one gets the addon for the machine that installs it. They download or
// compile theirs; this one takes it from the install's inputs, above the app's folder.
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const prebuilds = '../../..';
const addon = readdirSync(prebuilds).find((name) => name.startsWith(`crc32.${process.platform}-${process.arch}`));
copyFileSync(join(prebuilds, addon), 'addon.node');
