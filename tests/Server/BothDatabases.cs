using PsOrleans.Silo;

namespace PsOrleans.Tests;

// Every test that stores anything runs against both databases.
public sealed class LearningOnSqlite(Served served) : LearningTests(served), IClassFixture<Served>;

public sealed class TotalsOnSqlite(Served served) : TotalsTests(served), IClassFixture<Served>;

public sealed class SubjectsOnSqlite(Served served) : SubjectTests(served), IClassFixture<Served>;

public sealed class ContextOnSqlite(Served served) : ContextTests(served), IClassFixture<Served>;

public sealed class DecisionListsOnSqlite(Served served) : DecisionListTests(served), IClassFixture<Served>;

public sealed class TrafficRulesOnSqlite(Served served) : TrafficRulesTests(served), IClassFixture<Served>;

public sealed class ApiOnSqlite(Served served) : ApiTests(served), IClassFixture<Served>;

public sealed class JournalOnSqlite(Served served) : JournalTests(served), IClassFixture<Served>;

public sealed class ExperimentStoreOnSqlite(Served served) : ExperimentStoreTests(served), IClassFixture<Served>;

public sealed class TenantsOnSqlite(ServedWithKeys served) : TenantTests(served), IClassFixture<ServedWithKeys>;

public sealed class DecideKeyOnSqlite(ServedWithKeys served) : DecideKeyTests(served), IClassFixture<ServedWithKeys>;

public sealed class LearningOnPostgres(ServedOnPostgres served) : LearningTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class TotalsOnPostgres(ServedOnPostgres served) : TotalsTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class SubjectsOnPostgres(ServedOnPostgres served) : SubjectTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class ContextOnPostgres(ServedOnPostgres served) : ContextTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class DecisionListsOnPostgres(ServedOnPostgres served)
    : DecisionListTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class TrafficRulesOnPostgres(ServedOnPostgres served)
    : TrafficRulesTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class ApiOnPostgres(ServedOnPostgres served) : ApiTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class JournalOnPostgres(ServedOnPostgres served) : JournalTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class ExperimentStoreOnPostgres(ServedOnPostgres served)
    : ExperimentStoreTests(served.OrSkip()), IClassFixture<ServedOnPostgres>;

public sealed class TenantsOnPostgres(KeyedOnPostgres served) : TenantTests(served.OrSkip()), IClassFixture<KeyedOnPostgres>;

public sealed class DecideKeyOnPostgres(KeyedOnPostgres served) : DecideKeyTests(served.OrSkip()), IClassFixture<KeyedOnPostgres>;

public class ServedOnPostgres : Served
{
    private string? _url;

    internal override Database Open() => new PostgresDatabase(new(_url ??= SharedPostgres.Server.NewDatabase(), "--postgres"));

    internal Served OrSkip() => Absence is null ? this : throw Absence;
}

internal sealed class ServedAt(string url) : Served
{
    internal override Database Open() => new PostgresDatabase(new(url, "--postgres"));
}

public sealed class KeyedOnPostgres : ServedOnPostgres
{
    internal override ServerOptions Options => base.Options with { AdminKey = ServedWithKeys.AdminKey };
}
