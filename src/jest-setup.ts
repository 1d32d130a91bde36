// The jest preset names this file by its path. It loads specbean before a test file can mock the modules that it uses.
import { loadSettingsInJest } from '@specbean/runners';
import './index.js';

export default loadSettingsInJest;
