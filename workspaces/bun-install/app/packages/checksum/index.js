import { createRequire } from 'node:module';

const addon = createRequire(import.meta.url)(process.env.CHECKSUM_ADDON ?? './addon.node');

export const checksum = (text) => addon.crc32(text).toString(16);
