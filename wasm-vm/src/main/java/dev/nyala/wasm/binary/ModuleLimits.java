package dev.nyala.wasm.binary;

/**
 * What a module may contain. Every limit is inclusive.
 *
 * @param sectionElements entries in any one section
 * @param linearMemoryInit the address that data segments must stay below
 * @param frameBytes a function's locals and operand stack, without its parameters
 * @param nestedStructures depth of blocks, counting the function's own
 * @param symbolBytes length of an imported or exported name
 * @param codeBytes size of one function
 * @param pages initial memory
 */
public record ModuleLimits(
    long mutableGlobalBytes,
    long tableElements,
    long sectionElements,
    long linearMemoryInit,
    long frameBytes,
    long nestedStructures,
    long symbolBytes,
    long moduleBytes,
    long codeBytes,
    long pages) {
  private static final long ANY = Long.MAX_VALUE;

  /** Only the limits of the format itself. */
  public static final ModuleLimits NONE =
      new ModuleLimits(ANY, ANY, ANY, ANY, ANY, ANY, ANY, ANY, ANY, ANY);
}
