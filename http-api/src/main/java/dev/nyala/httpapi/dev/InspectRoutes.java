package dev.nyala.httpapi.dev;

import dev.nyala.chain.inspect.Inspection;
import dev.nyala.chain.inspect.Inspector;
import dev.nyala.httpapi.Body;
import dev.nyala.httpapi.Route;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.TransactionInput;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Action;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** The routes by which a development chain shows what its contracts do. */
public record InspectRoutes(Inspector inspector, Runner runner) {
  /** Runs actions, whose data may need the ABIs of the newest state. */
  public interface Runner {
    Inspection dryRun(Function<AbiSource, List<Action>> actions, boolean withProfile);

    /** Puts them in a block, as one transaction, if they succeed. */
    Inspection push(Function<AbiSource, List<Action>> actions);
  }

  record Actions(Json actions) {}

  record Subject(Optional<Digest> id, Optional<Json> actions, boolean profile) {}

  public List<Route> routes() {
    return Stream.of(
            DevRoutes.FAMILY.direct(
                "trace",
                "What a recent transaction did, or what some actions would do.",
                Body.required(Subject.class),
                this::trace),
            DevRoutes.FAMILY.direct(
                "push_actions",
                "Runs actions under the development keys, and answers as trace does.",
                Body.required(Actions.class),
                (params, out) -> {
                  runner.push(actionsOf(params.actions())).writeFields(out.beginObject());
                  out.endObject();
                }),
            DevRoutes.FAMILY.direct(
                "start_profile",
                "Counts what contracts do from now on.",
                Body.NONE,
                (_, out) -> {
                  inspector.startProfile();
                  out.beginObject().endObject();
                }),
            DevRoutes.FAMILY.direct(
                "stop_profile",
                "Ends the counting, and gives the profile and the coverage.",
                Body.NONE,
                (_, out) ->
                    out.value(
                        inspector
                            .stopProfile()
                            .orElseThrow(
                                () -> mistake("no profile is being taken; start one first")))))
        .map(Route::slow)
        .toList();
  }

  private void trace(Subject subject, JsonWriter out) {
    if (subject.id().isPresent() == subject.actions().isPresent()) {
      throw mistake("give either a transaction's id, or actions for a dry run");
    }
    Inspection inspection =
        subject
            .id()
            .map(this::find)
            .orElseGet(
                () -> runner.dryRun(actionsOf(subject.actions().orElseThrow()), subject.profile()));
    out.beginObject();
    if (subject.profile()) {
      out.key("profile")
          .value(
              inspection
                  .profile()
                  .orElseThrow(
                      () ->
                          mistake(
                              "no contract ran in this transaction while a profile was being taken. Start one before you send it, or make a dry run")));
    }
    inspection.writeFields(out);
    out.endObject();
  }

  private Inspection find(Digest id) {
    return inspector
        .find(id)
        .orElseThrow(
            () ->
                ErrorCode.TX_NOT_FOUND.because(
                    "transaction "
                        + id
                        + " is not among those that this chain has run lately. Make a dry run of its actions"));
  }

  private static Function<AbiSource, List<Action>> actionsOf(Json list) {
    if (!list.isArray()) {
      throw mistake("give actions as a list");
    }
    return abis -> new TransactionInput(abis).actions(list);
  }

  private static ChainException mistake(String detail) {
    return ErrorCode.INVALID_HTTP_REQUEST.because(detail);
  }
}
