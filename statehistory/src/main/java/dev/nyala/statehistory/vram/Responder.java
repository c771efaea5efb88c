package dev.nyala.statehistory.vram;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.transactions.TransactionPool;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.protocol.transaction.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** Signs and sends the provider's answers, which are actions of the contract that asked. */
record Responder(VramSettings settings, Chain chain, TransactionPool pool, AbiCache abis) {
  private static final long LIFETIME_SECONDS = 120;
  private static final Name CALLBACK = Name.of("xcallback");

  /** With this permission, a contract takes its provider's CPU and NET upon itself. */
  private static final Name DELEGATED = Name.of("dsp");

  private static final Name NO_PACKAGE = Name.of("default");

  /** An action's name, and its fields after the provider and the package. */
  record Response(String action, ByteWriter fields) {
    static Response warmUp(String command, Bytes data) {
      return new Response("x" + command, sized(data.size(), ContentId.of(data)).writeBytes(data));
    }

    static Response warmUpRow(List<Bytes> parts) {
      var fields = new ByteWriter().writeUint32(parts.stream().mapToLong(Bytes::size).sum());
      fields.writeList(parts, (out, data) -> out.writeString(ContentId.of(data).toString()));
      return new Response("xwarmuprow", fields.writeList(parts, ByteWriter::writeBytes));
    }

    static Response commit(Bytes data) {
      return new Response("xcommit", sized(data.size(), ContentId.of(data)));
    }

    static Response cleanUp(ContentId id) {
      return new Response("xcleanup", sized(0, id));
    }

    private static ByteWriter sized(long size, ContentId id) {
      return new ByteWriter().writeUint32(size).writeString(id.toString());
    }
  }

  Name provider() {
    return settings.provider().actor();
  }

  boolean serves(ServiceRequest request, StateReader state) {
    return request.isFor(provider())
        && (settings.contracts().contains(request.contract())
            || new ChainTables(state).packageOf(request.contract(), provider()).isPresent());
  }

  /** Completes once the answer has run, or fails with its error. */
  CompletableFuture<Void> send(Name contract, Response response) {
    return pool.submitUnbilled(sign(contract, response))
        .thenAccept(
            result -> {
              if (result.error() != null) {
                throw result.error();
              }
            });
  }

  private PackedTransaction sign(Name contract, Response response) {
    // Two answers may be the same in all else.
    String nonce = UUID.randomUUID().toString();
    try (ChainReader reader = chain.read()) {
      Transaction plain =
          Transaction.of(
              TimePointSec.of(reader.view().head().timestamp().toTimePoint())
                  .plusSeconds(LIFETIME_SECONDS),
              reader.view().irreversible().id(),
              actionsFor(reader.state(), contract, response, nonce));
      var unique =
          new Action(SystemNames.NULL_ACCOUNT, Name.of("nonce"), List.of(), Bytes.ofUtf8(nonce));
      return PackedTransaction.sign(
          new Transaction(
              plain.expiration(),
              plain.refBlockNum(),
              plain.refBlockPrefix(),
              0,
              0,
              0,
              List.of(unique),
              plain.actions(),
              List.of()),
          chain.chainId(),
          List.of(settings.key()));
    }
  }

  private List<Action> actionsFor(
      StateReader state, Name contract, Response response, String requestId) {
    Name chosen = new ChainTables(state).packageOf(contract, provider()).orElse(NO_PACKAGE);
    var data = new ByteWriter().writeName(provider()).writeName(chosen);
    var actions = new ArrayList<Action>();
    actions.add(
        new Action(
            contract,
            Name.of(response.action()),
            List.of(payerFor(state, contract)),
            data.writeRaw(response.fields().toBytes()).toBytes()));
    // The contract that counts usage takes this for the provider's signature.
    Abi services = abis.in(state).abiOf(ChainTables.SERVICES);
    if (services != null && services.actionType(CALLBACK) != null) {
      Bytes callback =
          new ByteWriter().writeName(provider()).writeString(requestId).writeString("{}").toBytes();
      actions.add(
          new Action(ChainTables.SERVICES, CALLBACK, List.of(settings.provider()), callback));
    }
    return actions;
  }

  private PermissionLevel payerFor(StateReader state, Name contract) {
    PermissionRow delegated = Permissions.find(state, contract, DELEGATED);
    return delegated != null
            && delegated.auth().accounts().stream()
                .anyMatch(each -> each.permission().equals(settings.provider()))
        ? delegated.level()
        : settings.provider();
  }
}
