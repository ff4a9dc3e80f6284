package io.quadrat.grid.store;

import com.google.common.base.Throwables;
import io.quadrat.grid.core.Refusal;
import io.quadrat.wire.EnvelopeWire.Refusal.Code;
import java.io.EOFException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.regex.Pattern;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.SQLiteException;

/** A failure of the database, and whether waiting can mend it. */
final class DatabaseFailure extends Refusal {
  private static final long serialVersionUID = 1;

  /**
   * A closed or idle session, a deadlock, too many sessions, a lock, a timeout, a stop or a start.
   */
  private static final Pattern PASSING_STATES =
      Pattern.compile("08003|25P03|40...|53300|55P03|57014|57P0[123]");

  /**
   * The driver without a primary, and PgBouncer without a server, use the states of wrong settings.
   */
  private static final Pattern PASSING_TEXTS =
      Pattern.compile(
          "targetServerType: |cannot connect to server|login has been failing|server conn crashed|no more connections allowed|(wait|login)_timeout");

  final String reason;
  final boolean mayPass;

  DatabaseFailure(SQLException failure) {
    super(Code.UNAVAILABLE, "the database failed: " + Database.causeOf(failure));
    boolean slow = failure instanceof SQLTransientConnectionException && failure.getCause() == null;
    reason = slow ? "it is slow to connect" : Database.causeOf(failure);
    mayPass =
        slow || Throwables.getCausalChain(failure).stream().anyMatch(DatabaseFailure::mayPass);
  }

  private static boolean mayPass(Throwable cause) {
    if (cause instanceof SQLiteException embedded) {
      return embedded.getErrorCode() == SQLiteErrorCode.SQLITE_BUSY.code;
    }
    if (cause instanceof SQLException failure) {
      String state = String.valueOf(failure.getSQLState());
      return PASSING_STATES.matcher(state).matches()
          || (state.startsWith("08")
              && PASSING_TEXTS.matcher(String.valueOf(failure.getMessage())).find());
    }
    return cause instanceof SocketException
        || cause instanceof SocketTimeoutException
        || cause instanceof EOFException;
  }
}
