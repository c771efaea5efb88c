package dev.nyala.platform.files;

import dev.nyala.platform.ffi.NativeFunction;
import java.lang.foreign.Arena;
import java.lang.foreign.Linker;
import java.lang.foreign.SymbolLookup;
import java.nio.file.FileSystems;
import java.nio.file.Path;

/**
 * Gives the disk space of part of a file back while every position stays, which Java has no call
 * for.
 */
public final class Holes {
  private static final int WRITE_ONLY = 1;
  private static final int PUNCH_AND_KEEP_SIZE = 3;

  private Holes() {}

  /** Returns false where the system or the file system cannot do it. */
  public static boolean punch(Path file, long from, long to) {
    SymbolLookup libc = Linker.nativeLinker().defaultLookup();
    if (!file.getFileSystem().equals(FileSystems.getDefault())
        || libc.find("fallocate").isEmpty()) {
      return false;
    }
    try (Arena arena = Arena.ofConfined()) {
      long name = arena.allocateFrom(file.toString()).address();
      int descriptor = (int) new NativeFunction(libc.findOrThrow("open")).call(name, WRITE_ONLY);
      if (descriptor < 0) {
        return false;
      }
      int result =
          (int)
              new NativeFunction(libc.findOrThrow("fallocate"))
                  .call(descriptor, PUNCH_AND_KEEP_SIZE, from, to - from);
      new NativeFunction(libc.findOrThrow("close")).call(descriptor);
      return result == 0;
    }
  }
}
