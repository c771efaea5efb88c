package dev.nyala.httpapi;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.api.FailedAction;

/** A transaction's error together with its place, which a verbose reply shows. */
public final class ActionFailure extends ChainException {
  private static final long serialVersionUID = 1L;

  private final String place;

  public ActionFailure(ChainException error, FailedAction action) {
    super(error.errorCode(), error.detail());
    error.notes().forEach(this::addNote);
    place = action.toString();
  }

  public String place() {
    return place;
  }
}
