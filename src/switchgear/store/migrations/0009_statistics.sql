-- Every key leads with the market. Among a thousand sandboxes the planner would take any market for a small one, and
-- read all of it rather than use the rest of a key. So it is told that a market may be the whole table.
DO $$
DECLARE
    each_table regclass;
BEGIN
    FOR each_table IN
        SELECT c.oid FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attname = 'market_id'
        WHERE c.relkind = 'r' AND c.relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = 'markets'::regclass)
    LOOP
        EXECUTE format('ALTER TABLE %s ALTER market_id SET (n_distinct = 1)', each_table);
    END LOOP;
END $$;
