// Importing this file adds degrees 8 and 9 to the solver, and loads ml-matrix.
import { eliminations } from './pencil.js';
import { referenceElimination } from './reference/referenceElimination.js';

eliminations.set(8, referenceElimination(8));
eliminations.set(9, referenceElimination(9));
