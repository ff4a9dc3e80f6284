package io.quadrat.grid.store;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.postgresql.PGConnection;
import org.postgresql.PGStatement;

/** Statements on one connection. Values always go as parameters. */
record Sql(Connection connection) {
  private static final int BINARY_AT_ONCE = -1;

  /** Takes the current row of a result. */
  interface RowReader {
    void read(ResultSet row) throws SQLException;
  }

  /** Takes the current row of a result, and says whether it wants the next. */
  interface RowTest {
    boolean read(ResultSet row) throws SQLException;
  }

  boolean isEmbedded() throws SQLException {
    return !connection.isWrapperFor(PGConnection.class);
  }

  /** Runs a statement to its end, whatever it returns. */
  void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(text);
    }
  }

  /** Returns the number of rows changed. */
  int update(String text, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(text, values)) {
      return statement.executeUpdate();
    }
  }

  void query(String text, RowReader reader, Object... values) throws SQLException {
    queryWhile(text, all(reader), values);
  }

  void queryWhile(String text, RowTest reader, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(text, values)) {
      readWhile(statement, reader);
    }
  }

  /** The number in the first column, or 0 if there is no row. */
  long number(String text, Object... values) throws SQLException {
    long[] number = {0};
    query(text, row -> number[0] = row.getLong(1), values);
    return number[0];
  }

  /**
   * For rows with large bytes. PostgreSQL sends those as hexadecimal text until a statement has
   * been used several times.
   */
  void queryBytes(String text, RowReader reader, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(text, values)) {
      if (!isEmbedded()) {
        statement.unwrap(PGStatement.class).setPrepareThreshold(BINARY_AT_ONCE);
      }
      readWhile(statement, all(reader));
    }
  }

  private static RowTest all(RowReader reader) {
    return row -> {
      reader.read(row);
      return true;
    };
  }

  private static void readWhile(PreparedStatement statement, RowTest reader) throws SQLException {
    try (ResultSet rows = statement.executeQuery()) {
      boolean more = true;
      while (more && rows.next()) {
        more = reader.read(rows);
      }
    }
  }

  private PreparedStatement prepare(String text, Object[] values) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(text);
    statement.setFetchSize(16);
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }
}
