package dev.nyala.statehistory;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Project;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.genesis.GenesisJson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A chain that nodeos made, with two forks and every kind of row, and what nodeos answered about
 * it.
 */
public final class Recording {
  private static final JsonNode CHAIN = load("ship-chain");

  public static final Genesis GENESIS =
      GenesisJson.parse(CHAIN.get("genesis").toString().getBytes(UTF_8));
  public static final List<SignedBlock> BLOCKS = blocks(CHAIN.get("blocks"));
  public static final int LAST = BLOCKS.size();
  public static final Fork DPOS_FORK = fork("dpos");
  public static final Fork SAVANNA_FORK = fork("savanna");

  /** Three blocks after one of the chain's, which go on to lose. */
  public record Fork(int after, List<SignedBlock> losers) {}

  private Recording() {}

  public static Path file(String name) {
    return Project.ROOT.resolve("acceptance/data").resolve(name);
  }

  public static JsonNode load(String name) {
    try (var in = new GZIPInputStream(Files.newInputStream(file(name + ".json.gz")))) {
      return JsonMapper.shared().readTree(in);
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }

  public static SignedBlock block(int number) {
    return BLOCKS.get(number - 1);
  }

  /** Both ends are included. */
  public static List<SignedBlock> between(int first, int last) {
    return BLOCKS.subList(first - 1, last);
  }

  /**
   * Every block after the first, in an order that makes a node follow each losing branch to its
   * end.
   */
  public static List<SignedBlock> withForks() {
    return Stream.of(
            between(2, DPOS_FORK.after()),
            DPOS_FORK.losers(),
            between(DPOS_FORK.after() + 1, SAVANNA_FORK.after()),
            SAVANNA_FORK.losers(),
            between(SAVANNA_FORK.after() + 1, LAST))
        .flatMap(List::stream)
        .toList();
  }

  private static Fork fork(String name) {
    JsonNode fork = CHAIN.get("forks").get(name);
    return new Fork(fork.get("after").asInt(), blocks(fork.get("blocks")));
  }

  private static List<SignedBlock> blocks(JsonNode list) {
    return list.valueStream()
        .map(hex -> SignedBlock.unpack(Bytes.fromHex(hex.asString())))
        .toList();
  }
}
