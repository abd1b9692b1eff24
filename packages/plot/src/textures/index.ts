export { textureFigures, texturePlot, type TexturePlotOptions } from './texture.js';
