package dev.nyala.node.audit;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.control.ChainView;
import dev.nyala.chain.execution.BlockMode;
import dev.nyala.chain.execution.block.PendingBlock;
import dev.nyala.chain.execution.metering.CpuBudget;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.platform.files.StorageException;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.transaction.PackedTransaction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Something to try once a given block of the log has been applied. */
sealed interface Probe {
  long after();

  ObjectNode run(ScratchChain scratch);

  static List<Probe> readAll(Path file) {
    if (!Files.exists(file)) {
      return List.of();
    }
    List<String> lines = StorageException.getting(file, () -> Files.readAllLines(file));
    var probes = new ArrayList<Probe>();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).replace("\ufeff", "");
      try {
        if (!line.isBlank()) {
          probes.add(of(JsonMapper.shared().readTree(line)));
        }
      } catch (JacksonException | ChainException | IllegalArgumentException error) {
        throw new StorageException(
            file,
            "holds no probe in line "
                + (i + 1)
                + " ("
                + error.getMessage()
                + "). Mend or remove that line.");
      }
    }
    probes.sort(Comparator.comparingLong(Probe::after));
    return probes;
  }

  private static Probe of(JsonNode json) {
    long after = json.required("after").asLong();
    if (json.has("block")) {
      return new Block(after, Bytes.fromHex(json.get("block").asString()));
    }
    List<Billed> transactions =
        json.required("transactions")
            .valueStream()
            .map(
                each ->
                    new Billed(
                        Bytes.fromHex(each.required("packed").asString()),
                        each.required("cpu_usage_us").asLong()))
            .toList();
    return new Transactions(
        after, BlockTimestamp.of(json.required("time").asString()), transactions);
  }

  /** A packed transaction, and the CPU time to bill for it. */
  record Billed(Bytes packed, long cpuMicros) {}

  /** Transactions offered to a producer with default settings, whose block is then discarded. */
  record Transactions(long after, BlockTimestamp time, List<Billed> transactions) implements Probe {
    @Override
    public ObjectNode run(ScratchChain scratch) {
      Chain chain = scratch.chain();
      return scratch.await(chain.runtime().loop().call(() -> runOn(chain)));
    }

    private ObjectNode runOn(Chain chain) {
      int accepted = 0;
      int code = 0;
      try {
        PendingBlock block =
            chain
                .production()
                .start(time, 0, preactivated(chain), BlockMode.PRODUCING, ProducerPolicy.DEFAULT)
                .pending();
        for (Billed billed : transactions) {
          var transaction = PackedTransaction.read(new ByteReader(billed.packed()));
          ChainException error =
              block
                  .push(
                      transaction,
                      transaction.recoverKeys(chain.chainId()),
                      CpuBudget.billed(billed.cpuMicros()))
                  .error();
          if (error != null) {
            throw error;
          }
          accepted++;
        }
      } catch (ChainException refusal) {
        code = Math.max(1, refusal.errorCode().code());
      } finally {
        chain.production().abort();
      }
      return JsonNodeFactory.instance.objectNode().put("code", code).put("accepted", accepted);
    }

    private static List<Digest> preactivated(Chain chain) {
      try (ChainReader reader = chain.readHead()) {
        return ProtocolStateRow.of(reader.state()).preactivatedProtocolFeatures();
      }
    }
  }

  /** A block from a peer, which stays if it is valid. */
  record Block(long after, Bytes packed) implements Probe {
    @Override
    public ObjectNode run(ScratchChain scratch) {
      ChainException error = offer(scratch);
      ChainView view = scratch.chain().view();
      return JsonNodeFactory.instance
          .objectNode()
          .put("code", error == null ? 0 : Math.max(1, error.errorCode().code()))
          .put("head_block_id", view.head().id().toString())
          .put("last_irreversible_block_num", view.irreversible().blockNum());
    }

    private @Nullable ChainException offer(ScratchChain scratch) {
      try {
        return scratch.await(scratch.chain().offer(SignedBlock.unpack(packed))).orElse(null);
      } catch (ChainException undecodable) {
        return undecodable;
      }
    }
  }
}
