const MODULE_URL = /new URL\((['"])(\.[^'"]+\.js)\1, import\.meta\.url\)/g;

/**
 * Bundles each module that is named by `new URL('./name.js', import.meta.url)`, with its exports: the workers, and
 * the integrands that they import. Vite would copy such a file without what it imports.
 */
export const moduleUrls = () => ({
  name: 'module-urls',
  transform(code, importer) {
    if (!/\.[jt]s$/.test(importer) || importer.includes('/node_modules/')) return null;
    const bundled = code.replace(MODULE_URL, (_, __, id) => {
      const chunk = this.emitFile({ type: 'chunk', id, importer, preserveSignature: 'strict' });
      return `new URL(import.meta.ROLLUP_FILE_URL_${chunk})`;
    });
    return bundled === code ? null : { code: bundled, map: null };
  },
  enforce: 'pre',
});
