package dev.nyala.httpapi.chain;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.chain.authorization.AuthorizationManager;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.query.Authorizers;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chainbase.StateReader;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.api.TransactionInput;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Which keys a transaction needs, and which permissions a key or an account stands behind. */
public record AuthorizationRoutes(Reads reads, boolean accountQueries) {
  record RequiredKeys(Json transaction, List<PublicKey> availableKeys) {}

  record ByAuthorizers(List<Json> accounts, List<PublicKey> keys) {
    ByAuthorizers {
      accounts.forEach(AuthorizationRoutes::level);
    }
  }

  public List<Route> routes() {
    Route requiredKeys =
        reads.route(
            "get_required_keys",
            "Those of the caller's keys that have to sign a transaction.",
            Body.required(RequiredKeys.class),
            this::requiredKeys);
    return !accountQueries
        ? List.of(requiredKeys)
        : List.of(
            requiredKeys,
            reads
                .route(
                    "get_accounts_by_authorizers",
                    "The permissions that hold any of these keys or accounts.",
                    Body.required(ByAuthorizers.class),
                    this::byAuthorizers)
                .slow());
  }

  private void requiredKeys(RequiredKeys params, ChainReader reader, JsonWriter out) {
    StateReader state = reader.state();
    Transaction transaction =
        ErrorCode.TRANSACTION_TYPE.covering(
            () -> new TransactionInput(reads.abis().in(state)).transaction(params.transaction()));
    var authorizer =
        new AuthorizationManager(
            state,
            ProtocolStateRow.of(state).features(),
            GlobalPropertyRow.of(state).configuration(),
            () -> {});
    Set<PublicKey> keys =
        authorizer.requiredKeys(
            transaction.actions(),
            Set.copyOf(params.availableKeys()),
            TimeUnit.SECONDS.toMicros(transaction.delaySec()));
    out.beginObject().key("required_keys").array(keys, JsonWriter::text).endObject();
  }

  @CanIgnoreReturnValue
  private static PermissionLevel level(Json json) {
    return json.isString()
        ? new PermissionLevel(json.name(), Name.EMPTY)
        : AuthorityJson.readLevel(json);
  }

  private void byAuthorizers(ByAuthorizers params, ChainReader reader, JsonWriter out) {
    Set<PermissionLevel> levels =
        params.accounts().stream().map(AuthorizationRoutes::level).collect(Collectors.toSet());
    out.beginObject().key("accounts").beginArray();
    new Authorizers(levels, Set.copyOf(params.keys()))
        .find(
            reader.state(),
            match ->
                out.beginObject()
                    .field("account_name", match.permission().owner())
                    .field("permission_name", match.permission().name())
                    .optionalField("authorizing_account", match.account(), AuthorityJson::level)
                    .optionalField("authorizing_key", match.key(), JsonWriter::text)
                    .field("weight", match.weight())
                    .field("threshold", match.permission().auth().threshold())
                    .endObject());
    out.endArray().endObject();
  }
}
