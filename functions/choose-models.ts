export { refitWinners as chooseModels } from '../lib/analyses/models/training/choose.js';
