-- Points $2 to $3 of market $1, each with a customer, a meter and a supplier. $4 lists the owners, $5 the suppliers.
WITH added AS (
    INSERT INTO points (market_id, id, distribution_company, esi_id, commodity, status, address, premise, meters, customer)
    SELECT
        $1, n, ($4::text[])[n / 1000 % cardinality($4) + 1], '1099001' || lpad(n::text, 10, '0'), 'ELECTRIC', 'ACTIVE',
        jsonb_build_object('line1', n % 9000 + 100 || ' Example St', 'city', 'Dallas', 'state', 'TX', 'zip', (75000 + n % 2000)::text),
        jsonb_build_object(
            'type', 'RESIDENTIAL', 'read_cycle', lpad((n % 20 + 1)::text, 2, '0'), 'load_profile', 'RESLOWR',
            'power_region', 'ERCOT', 'switch_hold', false
        ),
        jsonb_build_array(jsonb_build_object('number', 'M' || n, 'type', 'AMS')),
        jsonb_build_object('name', 'Sample Customer ' || n, 'phone', '2145550100')
    FROM generate_series($2::integer, $3::integer) n
)
INSERT INTO periods (market_id, point_id, holder, first_day, account_number)
SELECT $1, n, ($5::text[])[n % cardinality($5) + 1], date '2026-01-01' + n % 365, 'A' || n
FROM generate_series($2::integer, $3::integer) n;
