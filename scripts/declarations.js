// Writes dist/types: the declarations of the library's entry points, and of all that those name.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';

export function writeDeclarations(root, entries) {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const outDir = join(root, 'dist', 'types');
  const sources = new Set(entries.map((entry) => resolve(root, entry)));
  const program = ts.createProgram([...sources], {
    ...options,
    ...{ declaration: true, emitDeclarationOnly: true, noCheck: true, outDir },
  });
  // The set grows while it is walked.
  for (const source of sources) {
    program.emit(program.getSourceFile(source), (file, text) => {
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text);
      for (const { fileName: imported } of ts.preProcessFile(text).importedFiles) {
        if (imported.startsWith('.')) sources.add(resolve(dirname(source), imported.replace(/\.js$/, '.ts')));
        else if (!imported.startsWith('node:')) {
          throw new Error(`${source} makes ${imported} part of the library's types, and users do not have it.`);
        }
      }
    });
  }
}
