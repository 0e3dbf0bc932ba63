problem: drccp/linear
model:
  variables:
    bake_rolls: { type: integer }
    bake_bagels: { type: integer }
    bake_croissants: { type: integer }
    bake_loaves: { type: integer }
  # Euros a day.
  minimize: 0.21*bake_rolls + 0.43*bake_bagels + 0.52*bake_croissants + 1.13*bake_loaves
  constraints:
    oven: bake_rolls + bake_bagels + bake_croissants + 4*bake_loaves <= 900
chance:
  - name: sold out
    risk: 0.1
    constraints:
      - bake_rolls >= rolls
      - bake_bagels >= bagels
      - bake_croissants >= croissants
      - bake_loaves >= loaves
samples: { file: history.csv, columns: { date: null } }
testSamples: { file: later.csv, columns: { date: null } }
