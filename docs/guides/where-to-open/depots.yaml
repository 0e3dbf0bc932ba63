problem: facility-location/capacitated
sites:
  file: depots.csv
  columns: { id: Depot, fixedCost: Rent per week, capacity: Pallets per week }
customers:
  file: towns.csv
  columns: { id: Town, penalty: Lost margin }
# Pounds for a pallet and a kilometer as the crow flies.
costPerDistance: 0.3
samples: { file: orders.csv, rows: [1, 12], columns: { week: null } }
testSamples: { file: orders.csv, rows: [13, null], columns: { week: null } }
