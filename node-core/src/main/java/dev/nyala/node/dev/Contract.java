package dev.nyala.node.dev;

import static java.util.Objects.requireNonNull;

import dev.nyala.platform.files.DurableFiles;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * What a compiler makes of a contract.
 *
 * @param abi packed; empty if there is none
 */
public record Contract(Bytes code, Bytes abi) {
  /** Throws a {@link ChainException} if the text is no ABI. */
  public static Contract of(Bytes code, Bytes abiJson) {
    return new Contract(code, abiJson.isEmpty() ? Bytes.EMPTY : AbiJson.pack(Json.parse(abiJson)));
  }

  /** Reads a module, and the ABI of the same name beside it if there is one. */
  public static Contract read(Path wasm) {
    Path abi = abiBeside(wasm);
    try {
      return of(contentOf(wasm), Files.exists(abi) ? contentOf(abi) : Bytes.EMPTY);
    } catch (ChainException error) {
      throw new StorageException(
          abi, "is no ABI (" + error.detail() + "). Build the contract again.");
    }
  }

  /**
   * The folder's one module; or of several, the one named after the account or else after the
   * folder.
   */
  public static Path moduleIn(Path folder, Name account) {
    List<Path> modules =
        StorageException.getting(folder, () -> DurableFiles.list(folder)).stream()
            .filter(file -> file.toString().endsWith(".wasm"))
            .toList();
    if (modules.size() == 1) {
      return modules.getFirst();
    }
    return Stream.of(account, folder.toAbsolutePath().normalize().getFileName())
        .map(stem -> folder.resolve(stem + ".wasm"))
        .filter(modules::contains)
        .findFirst()
        .orElseThrow(
            () ->
                new StorageException(
                    folder,
                    modules.isEmpty()
                        ? "holds no .wasm file. Build the contract."
                        : "holds several .wasm files. Name one " + account + ".wasm."));
  }

  static Path abiBeside(Path wasm) {
    return Path.of(wasm.toString().replaceFirst("(\\.wasm)?$", ".abi"));
  }

  /** One of those that {@code contracts/build} puts beside this class. */
  static Contract bundled(String module, String abi) {
    return of(resource(module + ".wasm"), resource(abi + ".abi"));
  }

  private static Bytes contentOf(Path file) {
    return Bytes.wrap(StorageException.getting(file, () -> Files.readAllBytes(file)));
  }

  private static Bytes resource(String name) {
    try (InputStream in = requireNonNull(Contract.class.getResourceAsStream(name), name)) {
      return Bytes.wrap(in.readAllBytes());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
