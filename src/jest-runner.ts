// The jest preset names this file by its path.
import { fileURLToPath } from 'node:url';
import { gatheringRunner, type JestRunnerClass } from '@specbean/runners';

const Runner: JestRunnerClass = gatheringRunner(fileURLToPath(new URL('gatherer.cjs', import.meta.url)));

export default Runner;
