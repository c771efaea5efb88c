package dev.nyala.benchmarks.chains;

import static java.util.Objects.requireNonNull;

import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.protocol.action.SetCode;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A compiled contract, and the account that it goes on. */
public final class Contract {
  private final Name account;
  private final Bytes code;
  private final Abi abi;

  private Contract(Name account, Bytes code, Abi abi) {
    this.account = account;
    this.code = code;
    this.abi = abi;
  }

  /** Finds {@code STEM.wasm}, with {@code STEM.abi} beside it, anywhere under a folder. */
  static Contract find(Path folder, String stem, String account) {
    return StorageException.getting(
        folder,
        () -> {
          try (Stream<Path> files = Files.walk(folder)) {
            Path wasm =
                files
                    .filter(file -> file.endsWith(stem + ".wasm"))
                    .min(Comparator.comparingInt(Path::getNameCount))
                    .orElseThrow(
                        () ->
                            new StorageException(
                                folder,
                                "holds no "
                                    + stem
                                    + ".wasm. Name the folder of the public contracts with"
                                    + " --contracts."));
            AbiDefinition definition =
                AbiJson.read(Json.parse(Files.readString(wasm.resolveSibling(stem + ".abi"))));
            return new Contract(
                Name.of(account),
                Bytes.wrap(Files.readAllBytes(wasm)),
                new Abi(definition, Duration.ofMinutes(1)));
          }
        });
  }

  /** An action of this contract, whose data is JSON with a {@code %s} for each value. */
  public Action call(String name, Name actor, String json, Object... values) {
    String type = requireNonNull(abi.actionType(Name.of(name)), name);
    return Action.of(
        account,
        name,
        actor,
        new ByteWriter()
            .writeRaw(
                abi.pack(type, Json.parse(json.replace('\'', '"').formatted(values))).toArray()));
  }

  /** The same code, followed by a custom section with no name and no content. */
  Contract withEmptySection() {
    byte[] section = {0, 1, 0};
    return new Contract(
        account, new ByteWriter().writeRaw(code.toArray()).writeRaw(section).toBytes(), abi);
  }

  List<Action> deployment() {
    return List.of(
        new SetCode(account, 0, 0, code).by(account),
        new SetAbi(account, Bytes.wrap(abi.definition().pack())).by(account));
  }
}
