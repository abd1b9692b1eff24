// A worker that sums blocks of one task, through the port that the page gives it.
import { localRunner, serveSums } from '@hall/zone';

onmessage = ({ ports: [port] }) => serveSums(port, () => localRunner().backend);
