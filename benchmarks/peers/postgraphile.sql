-- Tells PostGraphile the keys and relations that the hub's tables leave to unique indexes and to the code.
-- It has a type Point of its own. Every point here has one period, and saying so gives it its cheapest queries.
COMMENT ON TABLE points IS E'@name service_point\n@unique market_id,esi_id';
COMMENT ON TABLE periods IS E'@primaryKey point_id\n@foreignKey (market_id,point_id) references points (market_id,id)|@fieldName point|@foreignFieldName period';
COMMENT ON TABLE requests IS '@foreignKey (market_id,point_id) references points (market_id,id)|@fieldName point|@foreignFieldName requests|@foreignSimpleFieldName requestsList';
