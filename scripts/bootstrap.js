// Node 12 must be able to parse this file, so that it can say which Node is needed.
import './ros/require-node.cjs';

import('./prepare-clone.js');
