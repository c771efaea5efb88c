package dev.nyala.platform.ffi;

import java.io.IOException;
import java.io.InputStream;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;

/**
 * A native library that ships inside a jar. Each is loaded for the life of the process, and every
 * failure to do so is an {@link UnsatisfiedLinkError}.
 */
public final class NativeLibrary {
  private static final String SYSTEM = System.getProperty("os.name").toLowerCase(Locale.ROOT);
  private static final String PROCESSOR = System.getProperty("os.arch");

  private final SymbolLookup symbols;

  @SuppressWarnings("restricted")
  private NativeLibrary(Path file) {
    symbols = SymbolLookup.libraryLookup(file, Arena.global());
  }

  public static NativeLibrary loadSecp256k1() {
    String processor = PROCESSOR.equals("amd64") ? "x86_64" : PROCESSOR;
    String file =
        forSystem(
            "linux-" + processor + "/libsecp256k1-jni.so",
            "darwin/libsecp256k1-jni.dylib",
            "mingw-" + processor + "/secp256k1-jni.dll");
    return load("fr/acinq/secp256k1/jni/native/" + file);
  }

  public static NativeLibrary loadBlst() {
    String file =
        forSystem(
            "Linux/" + PROCESSOR + "/libblst.so",
            "Mac/" + PROCESSOR + "/libblst.dylib",
            "Windows/" + PROCESSOR + "/blst.dll");
    return load("supranational/blst/" + file);
  }

  public NativeFunction function(String name) {
    return new NativeFunction(MemorySegment.ofAddress(addressOf(name)));
  }

  /** Returns the function that the library's variable {@code name} points to. */
  public NativeFunction functionPointer(String name) {
    return new NativeFunction(MemorySegment.ofAddress(NativeScratch.readLong(addressOf(name))));
  }

  public long addressOf(String name) {
    MemorySegment symbol = symbols.find(name).orElse(null);
    if (symbol == null) {
      throw new UnsatisfiedLinkError("the bundled native library has no symbol " + name);
    }
    return symbol.address();
  }

  private static String forSystem(String linux, String mac, String windows) {
    if (SYSTEM.startsWith("mac")) {
      return mac;
    }
    return SYSTEM.startsWith("windows") ? windows : linux;
  }

  private static NativeLibrary load(String resource) {
    String name = resource.substring(resource.lastIndexOf('/') + 1);
    try (InputStream in = NativeLibrary.class.getClassLoader().getResourceAsStream(resource)) {
      if (in == null) {
        throw new IOException("none is bundled for this platform");
      }
      byte[] content = in.readAllBytes();
      try {
        return new NativeLibrary(LibraryCache.ofUser().fileFor(name, content));
      } catch (IOException | IllegalArgumentException _) {
        // No home folder, or one that is read-only, shared or mounted noexec.
        return loadFromTemporaryFile(name, content);
      }
    } catch (IOException | IllegalArgumentException e) {
      var error =
          new UnsatisfiedLinkError(
              "cannot load %s on %s/%s (%s)".formatted(name, SYSTEM, PROCESSOR, e)
                  + ". It needs glibc, libstdc++ and a writable folder that allows execution:"
                  + " point XDG_CACHE_HOME or java.io.tmpdir at one");
      error.initCause(e);
      throw error;
    }
  }

  private static NativeLibrary loadFromTemporaryFile(String name, byte[] content)
      throws IOException {
    Path file = Files.createTempFile("nyala-", name);
    try {
      return new NativeLibrary(Files.write(file, content));
    } finally {
      if (!SYSTEM.startsWith("windows")) { // Windows cannot delete a library that is loaded.
        Files.delete(file);
      }
    }
  }
}
