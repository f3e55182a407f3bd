# A coordinator and any number of workers, who share nothing but the job's key. `npm run compose` sets the variables.
services:
  coordinator:
    image: cutslab
    build: { context: .., dockerfile: docker/Dockerfile }
    command: coordinator ${CUTSLAB_ARGUMENTS:-/mnt/case/gear-heat.yaml --out /mnt/out} -n ${CUTSLAB_RANKS:-2} --key-file /mnt/key/job.key
    user: ${CUTSLAB_USER:-node}
    init: true
    # Time to end the step and write a checkpoint.
    stop_grace_period: 10m
    networks: [job]
    volumes:
      - { type: volume, source: key, target: /mnt/key }
      # The short form would split a folder's name at a colon.
      - { type: bind, source: '${CUTSLAB_CASE_FOLDER:-../jobs}', target: /mnt/case, read_only: true }
      - { type: bind, source: '${CUTSLAB_OUT:-../out/compose}', target: /mnt/out }

  worker:
    image: cutslab
    command: worker coordinator:7373 --key-file /mnt/key/job.key
    user: ${CUTSLAB_USER:-node}
    init: true
    stop_grace_period: 10m
    networks: [job]
    volumes:
      - { type: volume, source: key, target: /mnt/key, read_only: true }

networks:
  job: { internal: true }

volumes:
  key: {}
