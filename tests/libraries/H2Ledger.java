import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.h2.tools.DeleteDbFiles;
import org.h2.tools.Server;

/** H2 keeps an encrypted database in a locked file, runs transactions in threads, and serves it on loopback. */
public class H2Ledger {
    private static final String DATABASE = "./ledger;CIPHER=AES;LOCK_TIMEOUT=60000";
    private static final String DEPOSIT = "update account set held = held + ? where id = ?";

    /** Called from SQL. */
    public static int ones(long value) {
        return Long.bitCount(value);
    }

    private static Connection connect(String server) throws SQLException {
        return DriverManager.getConnection("jdbc:h2:" + server + DATABASE, "clerk", "file-key user-key");
    }

    private static void run(Connection connection, String... commands) throws SQLException {
        for (String command : commands) {
            try (Statement statement = connection.createStatement()) {
                if (statement.execute(command)) {
                    print(statement.getResultSet());
                }
            }
        }
    }

    private static void print(ResultSet rows) throws SQLException {
        while (rows.next()) {
            StringJoiner line = new StringJoiner(" | ");
            for (int column = 1; column <= rows.getMetaData().getColumnCount(); column++) {
                line.add(rows.getString(column));
            }
            System.out.println(line);
        }
    }

    private static Void deposit() throws SQLException {
        try (Connection connection = connect("");
                PreparedStatement add = connection.prepareStatement(DEPOSIT)) {
            connection.setAutoCommit(false);
            for (int round = 0; round < 60; round++) {
                add.setInt(1, round);
                add.setInt(2, round % 5);
                add.executeUpdate();
                if (round % 7 == 0) {
                    connection.rollback();
                } else {
                    connection.commit();
                }
            }
        }
        return null;
    }

    private static void fill() throws Exception {
        ExecutorService clerks = Executors.newFixedThreadPool(3);
        try (Connection connection = connect("")) {
            run(connection,
                    "create alias ones for 'H2Ledger.ones'",
                    "create table account(id int primary key, held decimal(12, 2))",
                    "create table entry(id int primary key, account int references account, due date, note varchar)",
                    "create index on entry(note)",
                    "insert into account select x, x * 1.25 from system_range(0, 4)",
                    "insert into entry select x, mod(x * x, 5), dateadd(day, x, date '1999-12-31'),"
                            + " rawtohex(hash('SHA-256', cast(x as varchar))) from system_range(1, 1500)");
            for (Future<Void> done : clerks.invokeAll(Collections.<Callable<Void>>nCopies(3, H2Ledger::deposit))) {
                done.get();
            }
        } finally {
            clerks.shutdown();
        }
    }

    private static void query(Connection connection) throws SQLException {
        run(connection,
                "select a.id, held, count(e.id), max(due), sum(ones(e.id)), stddev_pop(e.id) from account a"
                        + " left join entry e on e.account = a.id group by a.id order by a.id",
                "select note, sum(id) over (order by note) from entry where note like 'ab%' order by note",
                "with recursive f(n, product) as (select 1, cast(1 as bigint) union all"
                        + " select n + 1, product * (n + 1) from f where n < 20) select * from f where n > 17");
        try {
            run(connection, "insert into entry(id, account) values (0, 99)");
        } catch (SQLException e) {
            System.out.println(e.getClass() + " " + e.getSQLState());
        }
    }

    public static void main(String[] args) throws Exception {
        System.setProperty("h2.bindAddress", "127.0.0.1");
        fill();
        Server server = Server.createTcpServer("-tcpPort", "0").start();
        try (Connection connection = connect("tcp://127.0.0.1:" + server.getPort() + "/")) {
            query(connection);
            run(connection, "shutdown");
        } finally {
            server.stop();
        }
        DeleteDbFiles.execute(".", "ledger", true);
    }
}
