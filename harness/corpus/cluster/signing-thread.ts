import { parentPort, workerData } from 'node:worker_threads';
import { signShare, type SigningJob } from './signature.js';

parentPort?.postMessage(signShare(workerData as SigningJob));
