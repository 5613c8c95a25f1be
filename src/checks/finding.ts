/** One thing that is wrong with one object. */
export interface Finding {
  /** The rule's id, as waivers name it. */
  readonly rule: string;
  /** `rejected`: the API server refuses the object. `broken`: it cannot work. `risky`: it works and is unwise. */
  readonly level: 'rejected' | 'broken' | 'risky';
  /** The object's kind. */
  readonly kind: string;
  /**
   * The object's namespace.
   * @default - the object names none
   */
  readonly namespace?: string;
  /** The object's name. */
  readonly name: string;
  /** The field, such as `spec.template.spec.containers[0].image`. */
  readonly path: string;
  /** What is wrong. */
  readonly message: string;
  /** What to do about it. */
  readonly fix: string;
  /**
   * The file that holds the object, or that created its construct.
   * @default - unknown
   */
  readonly file?: string;
  /**
   * The line in that file.
   * @default - unknown
   */
  readonly line?: number;
  /**
   * The path of the construct that wrote the object.
   * @default - the object came from a file
   */
  readonly constructPath?: string;
}
