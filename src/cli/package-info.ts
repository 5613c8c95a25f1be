export const PACKAGE: { readonly name: string; readonly version: string } = require('../../package.json');
