package dev.nyala.statehistory.vram;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.transactions.FailureRemedy;
import dev.nyala.platform.threads.Futures;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.statehistory.vram.Responder.Response;
import dev.nyala.statehistory.vram.VramStore.Entry;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;

/** Loads into RAM what a failed transaction asks for, and tries it again. */
final class WarmUps implements FailureRemedy {
  private static final int MAX_ROUNDS = 100;
  private static final int MAX_TRANSACTIONS = 1_000;

  /** Another provider may evict an entry before the transaction has used it. */
  private static final int MAX_REPEATS = 3;

  private final Chain chain;
  private final Contents contents;
  private final Responder responder;
  private final Executor worker;
  private final Semaphore room = new Semaphore(MAX_TRANSACTIONS);

  /** How many waiting transactions need each entry. */
  private final Map<Entry, Integer> needed = new ConcurrentHashMap<>();

  WarmUps(Chain chain, Contents contents, Responder responder, Executor worker) {
    this.chain = chain;
    this.contents = contents;
    this.responder = responder;
    this.worker = worker;
  }

  boolean isNeeded(Entry entry) {
    return needed.containsKey(entry);
  }

  @Override
  public CompletableFuture<TransactionResult> after(
      TransactionResult first, Supplier<CompletableFuture<TransactionResult>> again) {
    if (!asksForService(first)) {
      return completedFuture(first);
    }
    if (!room.tryAcquire()) {
      return completedFuture(noting(first, "too many transactions wait for data; send it again"));
    }
    var job = new Job(again);
    return completedFuture(first)
        .thenComposeAsync(job::answer, worker)
        .whenCompleteAsync(
            (result, _) -> {
              room.release();
              job.end(result != null && result.error() == null);
            },
            worker);
  }

  private static boolean asksForService(TransactionResult result) {
    ChainException error = result.error();
    return error != null
        && error.errorCode() == ErrorCode.EOSIO_ASSERT_MESSAGE
        && error.detail().contains("required service");
  }

  /** The last that the failed action printed. */
  private static Optional<ServiceRequest> requestOf(TransactionResult result) {
    TransactionTrace trace = result.trace();
    return trace == null || !asksForService(result)
        ? Optional.empty()
        : trace.actionTraces().stream()
            .filter(action -> action.except().isPresent())
            .flatMap(action -> ServiceRequest.in(action).stream())
            .reduce((_, later) -> later);
  }

  private static TransactionResult noting(TransactionResult failed, String reason) {
    if (failed.error() != null) {
      failed.error().addNote("The vRAM provider cannot help: " + reason + ".");
    }
    return failed;
  }

  /** One transaction's rounds. Its steps run on the worker, one after another. */
  private final class Job {
    private final Supplier<CompletableFuture<TransactionResult>> again;
    private final List<ServiceRequest> answered = new ArrayList<>();
    private final Set<Entry> loaded = new HashSet<>();

    Job(Supplier<CompletableFuture<TransactionResult>> again) {
      this.again = again;
    }

    CompletableFuture<TransactionResult> answer(TransactionResult failed) {
      ServiceRequest request = requestOf(failed).orElse(null);
      if (request == null) {
        return completedFuture(failed);
      }
      if (answered.size() >= MAX_ROUNDS
          || Collections.frequency(answered, request) >= MAX_REPEATS) {
        return completedFuture(
            noting(failed, "it still asks after " + answered.size() + " warm-ups"));
      }
      answered.add(request);
      return completedFuture(request)
          .thenCompose(each -> responder.send(each.contract(), responseTo(each)))
          .thenApply(_ -> Optional.<String>empty())
          .exceptionally(refusal -> Optional.of(reasonOf(refusal)))
          .thenCompose(
              obstacle ->
                  obstacle.isPresent()
                      ? completedFuture(noting(failed, obstacle.get()))
                      : again.get().thenComposeAsync(this::answer, worker));
    }

    private static String reasonOf(Throwable refusal) {
      if (Futures.causeOf(refusal) instanceof ChainException error) {
        return error.detail();
      }
      throw new CompletionException(Futures.causeOf(refusal));
    }

    private Response responseTo(ServiceRequest request) {
      try (ChainReader reader = chain.read()) {
        if (!responder.serves(request, reader.state())) {
          throw ErrorCode.UNSUPPORTED_FEATURE.because(
              "%s has not chosen %s, and vram-contract does not name it"
                  .formatted(request.contract(), responder.provider()));
        }
        var tables = new ChainTables(reader.state());
        ByteReader in = request.arguments();
        return switch (request.command()) {
          case "warmup", "warmupcode" -> {
            ContentId id = ContentId.parse(in.readString());
            yield Response.warmUp(request.command(), load(tables, request, request.contract(), id));
          }
          case "warmuprow" -> Response.warmUpRow(rowFor(tables, request, in));
          default ->
              throw ErrorCode.UNSUPPORTED_FEATURE.because(
                  "it answers warmup, warmupcode and warmuprow, and reads no other chain");
        };
      }
    }

    /** The shard that was asked for, and what else of the row's path the contract lacks. */
    private List<Bytes> rowFor(ChainTables tables, ServiceRequest request, ByteReader in) {
      ContentId shard = ContentId.parse(in.readString());
      Name owner = in.readName();
      ShardedTable table = contents.table(tables, owner, in.readName(), Layout.USUAL);
      Name scope = in.readName();
      in.skip(1); // The index, which is always the primary one.
      var number = new BigInteger(1, in.readRaw(Digest.SIZE));
      return table
          .pathFrom(shard, new RowKey(scope, number, (long) Byte.SIZE * in.readUint8()))
          .stream()
          .filter(id -> id.equals(shard) || tables.inRam(request.contract(), id).isEmpty())
          .map(id -> load(tables, request, owner, id))
          .toList();
    }

    private Bytes load(ChainTables tables, ServiceRequest request, Name owner, ContentId id) {
      Bytes data = contents.require(tables, owner, id);
      var entry = new Entry(request.contract(), id);
      if (loaded.add(entry)) {
        needed.merge(entry, 1, Integer::sum);
      }
      return data;
    }

    /** A transaction that succeeds commits what it has read. After a failure nobody would. */
    void end(boolean hasSucceeded) {
      for (Entry entry : loaded) {
        boolean isLast =
            needed.compute(entry, (_, count) -> count == null || count == 1 ? null : count - 1)
                == null;
        if (isLast && !hasSucceeded && contents.isStored(entry.id())) {
          var _ =
              completedFuture(Response.cleanUp(entry.id()))
                  .thenCompose(response -> responder.send(entry.contract(), response));
        }
      }
    }
  }
}
