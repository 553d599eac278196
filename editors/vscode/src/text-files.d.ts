// The bundler puts the text of such a file into the extension.
declare module "*.ldpl" {
  const text: string;
  export default text;
}
