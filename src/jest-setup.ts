// The jest preset names this file by its path. It loads specbean before a test file can mock what that uses, or spy on it.
import { loadSettingsInJest } from '@specbean/runners';
import './index.js';

export default loadSettingsInJest;
